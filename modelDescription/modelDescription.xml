<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="wall_solid_brick_insulated_inside" guid="f74a2b00-df8f-9d35-1736-3081c1733b97" description="Solid brick, insulated inside: heat and moisture, per square metre of wall" license="MIT" generationTool="wallfmu with PythonFMU 0.7.0" variableNamingConvention="flat" numberOfEventIndicators="0">
  <CoSimulation modelIdentifier="wall_solid_brick_insulated_inside" canGetAndSetFMUstate="true" canSerializeFMUstate="true" canNotUseMemoryManagementFunctions="true" canHandleVariableCommunicationStepSize="true" canInterpolateInputs="false" />
  <UnitDefinitions>
    <Unit name="1">
      <BaseUnit />
    </Unit>
    <Unit name="J/m2">
      <BaseUnit kg="1" s="-2" />
    </Unit>
    <Unit name="K">
      <BaseUnit K="1" />
      <DisplayUnit name="degC" offset="-273.15" />
    </Unit>
    <Unit name="W/(m2.K)">
      <BaseUnit kg="1" s="-3" K="-1" />
    </Unit>
    <Unit name="W/m2">
      <BaseUnit kg="1" s="-3" />
    </Unit>
    <Unit name="kg/(m2.s)">
      <BaseUnit kg="1" m="-2" s="-1" />
    </Unit>
    <Unit name="kg/(m2.s.Pa)">
      <BaseUnit m="-1" s="1" />
    </Unit>
    <Unit name="kg/m2">
      <BaseUnit kg="1" m="-2" />
    </Unit>
    <Unit name="kg/m3">
      <BaseUnit kg="1" m="-3" />
    </Unit>
    <Unit name="m">
      <BaseUnit m="1" />
    </Unit>
    <Unit name="s">
      <BaseUnit s="1" />
    </Unit>
  </UnitDefinitions>
  <LogCategories>
    <Category name="logStatusWarning" description="What may make the results misleading" />
    <Category name="logStatusError" description="Why a call failed" />
  </LogCategories>
  <DefaultExperiment startTime="0" stopTime="31536000" stepSize="600" />
  <ModelVariables>
    <ScalarVariable name="T_ext" valueReference="1" description="Air temperature at the exterior face" causality="input" variability="continuous">
      <Real unit="K" start="288.15" min="173.15" max="423.15" />
    </ScalarVariable>
    <ScalarVariable name="T_int" valueReference="2" description="Air temperature at the interior face" causality="input" variability="continuous">
      <Real unit="K" start="288.15" min="173.15" max="423.15" />
    </ScalarVariable>
    <ScalarVariable name="RH_ext" valueReference="3" description="Relative humidity of the air at the exterior face" causality="input" variability="continuous">
      <Real unit="1" start="0.7" min="-0.01" max="1.1" />
    </ScalarVariable>
    <ScalarVariable name="RH_int" valueReference="4" description="Relative humidity of the air at the interior face" causality="input" variability="continuous">
      <Real unit="1" start="0.7" min="-0.01" max="1.1" />
    </ScalarVariable>
    <ScalarVariable name="g_rain" valueReference="5" description="Rain that reaches the exterior face" causality="input" variability="continuous">
      <Real unit="kg/(m2.s)" start="0.0" min="-1e-06" max="1.0" />
    </ScalarVariable>
    <ScalarVariable name="q_rad_ext" valueReference="6" description="Radiation absorbed at the exterior face" causality="input" variability="continuous">
      <Real unit="W/m2" start="0.0" min="-5000.0" max="20000.0" />
    </ScalarVariable>
    <ScalarVariable name="q_rad_int" valueReference="7" description="Radiation absorbed at the interior face" causality="input" variability="continuous">
      <Real unit="W/m2" start="0.0" min="-5000.0" max="20000.0" />
    </ScalarVariable>
    <ScalarVariable name="T_rad_ext" valueReference="8" description="Radiant temperature at the exterior face; ignored at emissivity 0" causality="input" variability="continuous">
      <Real unit="K" start="288.15" />
    </ScalarVariable>
    <ScalarVariable name="T_rad_int" valueReference="9" description="Radiant temperature at the interior face; ignored at emissivity 0" causality="input" variability="continuous">
      <Real unit="K" start="288.15" />
    </ScalarVariable>
    <ScalarVariable name="h_ext" valueReference="10" description="Heat transfer coefficient at the exterior face" causality="parameter" variability="tunable">
      <Real unit="W/(m2.K)" start="25.0" min="0.0" max="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="h_int" valueReference="11" description="Heat transfer coefficient at the interior face" causality="parameter" variability="tunable">
      <Real unit="W/(m2.K)" start="8.0" min="0.0" max="1000000.0" />
    </ScalarVariable>
    <ScalarVariable name="beta_ext" valueReference="12" description="Vapour transfer coefficient at the exterior face" causality="parameter" variability="tunable">
      <Real unit="kg/(m2.s.Pa)" start="2e-07" min="0.0" max="0.01" />
    </ScalarVariable>
    <ScalarVariable name="beta_int" valueReference="13" description="Vapour transfer coefficient at the interior face" causality="parameter" variability="tunable">
      <Real unit="kg/(m2.s.Pa)" start="3e-08" min="0.0" max="0.01" />
    </ScalarVariable>
    <ScalarVariable name="mesh_tolerance" valueReference="101" description="Accuracy in space" causality="parameter" variability="fixed">
      <Real unit="1" start="0.001" min="1e-08" max="0.1" />
    </ScalarVariable>
    <ScalarVariable name="time_tolerance" valueReference="102" description="Accuracy in time: 0 is off, 1e-3 aims at about 0.001 in RH and 0.01 K" causality="parameter" variability="fixed">
      <Real unit="1" start="0.0" min="0.0" max="0.1" />
    </ScalarVariable>
    <ScalarVariable name="max_step" valueReference="103" description="Longest internal step" causality="parameter" variability="fixed">
      <Real unit="s" start="3600.0" min="0.001" max="1000000000.0" />
    </ScalarVariable>
    <ScalarVariable name="T_start" valueReference="104" description="Start temperature of layers that set none" causality="parameter" variability="fixed">
      <Real unit="K" start="288.15" min="173.15" max="423.15" />
    </ScalarVariable>
    <ScalarVariable name="RH_start" valueReference="105" description="Start humidity of layers that set none" causality="parameter" variability="fixed">
      <Real unit="1" start="0.7" min="0.0" max="1.0" />
    </ScalarVariable>
    <ScalarVariable name="sample_period" valueReference="106" description="Time between steps under Model Exchange; co-simulation ignores it" causality="parameter" variability="fixed">
      <Real unit="s" start="600.0" min="0.001" />
    </ScalarVariable>
    <ScalarVariable name="emissivity_ext" valueReference="107" description="Long-wave emissivity of the exterior face, as in the wall file" causality="parameter" variability="fixed">
      <Real unit="1" start="0.0" min="0.0" max="0.0" />
    </ScalarVariable>
    <ScalarVariable name="emissivity_int" valueReference="108" description="Long-wave emissivity of the interior face, as in the wall file" causality="parameter" variability="fixed">
      <Real unit="1" start="0.0" min="0.0" max="0.0" />
    </ScalarVariable>
    <ScalarVariable name="T_surf_ext" valueReference="201" description="Temperature of the exterior surface" causality="output" variability="continuous">
      <Real unit="K" min="0.0" />
    </ScalarVariable>
    <ScalarVariable name="T_surf_int" valueReference="202" description="Temperature of the interior surface" causality="output" variability="continuous">
      <Real unit="K" min="0.0" />
    </ScalarVariable>
    <ScalarVariable name="RH_surf_ext" valueReference="203" description="Relative humidity at the exterior surface" causality="output" variability="continuous">
      <Real unit="1" min="0.0" max="1.0" />
    </ScalarVariable>
    <ScalarVariable name="RH_surf_int" valueReference="204" description="Relative humidity at the interior surface" causality="output" variability="continuous">
      <Real unit="1" min="0.0" max="1.0" />
    </ScalarVariable>
    <ScalarVariable name="q_sens_ext" valueReference="205" description="Sensible heat from the exterior air into the wall" causality="output" variability="continuous">
      <Real unit="W/m2" />
    </ScalarVariable>
    <ScalarVariable name="q_sens_int" valueReference="206" description="Sensible heat from the interior air into the wall" causality="output" variability="continuous">
      <Real unit="W/m2" />
    </ScalarVariable>
    <ScalarVariable name="q_lat_ext" valueReference="207" description="Latent heat from the exterior air into the wall" causality="output" variability="continuous">
      <Real unit="W/m2" />
    </ScalarVariable>
    <ScalarVariable name="q_lat_int" valueReference="208" description="Latent heat from the interior air into the wall" causality="output" variability="continuous">
      <Real unit="W/m2" />
    </ScalarVariable>
    <ScalarVariable name="g_vap_ext" valueReference="209" description="Vapour from the exterior air into the wall" causality="output" variability="continuous">
      <Real unit="kg/(m2.s)" />
    </ScalarVariable>
    <ScalarVariable name="g_vap_int" valueReference="210" description="Vapour from the interior air into the wall" causality="output" variability="continuous">
      <Real unit="kg/(m2.s)" />
    </ScalarVariable>
    <ScalarVariable name="g_runoff" valueReference="211" description="Water that runs off, both faces" causality="output" variability="continuous">
      <Real unit="kg/(m2.s)" min="0.0" />
    </ScalarVariable>
    <ScalarVariable name="water" valueReference="212" description="Water stored in the wall" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="condensate" valueReference="213" description="The part of the stored water that lies past saturation" causality="output" variability="continuous">
      <Real unit="kg/m2" min="0.0" />
    </ScalarVariable>
    <ScalarVariable name="energy" valueReference="214" description="Enthalpy stored in the wall, from 0 degC" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="vapour_total_ext" valueReference="215" description="Vapour from the exterior air into the wall since the start" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="vapour_total_int" valueReference="216" description="Vapour from the interior air into the wall since the start" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="rain_total" valueReference="217" description="Rain on the wall since the start" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="runoff_total" valueReference="218" description="Run-off since the start, both faces" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="sensible_total_ext" valueReference="219" description="Sensible heat from the exterior air into the wall since the start" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="sensible_total_int" valueReference="220" description="Sensible heat from the interior air into the wall since the start" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="energy_total" valueReference="221" description="All energy that entered the wall since the start" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="radiation_total_ext" valueReference="222" description="Absorbed and net long-wave radiation at the exterior face since the start" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="radiation_total_int" valueReference="223" description="Absorbed and net long-wave radiation at the interior face since the start" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="energy_total_ext" valueReference="224" description="All energy that entered at the exterior face since the start" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="energy_total_int" valueReference="225" description="All energy that entered at the interior face since the start" causality="output" variability="continuous">
      <Real unit="J/m2" />
    </ScalarVariable>
    <ScalarVariable name="thickness_1" valueReference="100101" description="Thickness of layer 1" causality="parameter" variability="fixed">
      <Real unit="m" start="0.24" min="1e-06" max="50.0" />
    </ScalarVariable>
    <ScalarVariable name="water_1" valueReference="100103" description="Water stored in layer 1" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="thickness_2" valueReference="100201" description="Thickness of layer 2" causality="parameter" variability="fixed">
      <Real unit="m" start="0.015" min="1e-06" max="50.0" />
    </ScalarVariable>
    <ScalarVariable name="water_2" valueReference="100203" description="Water stored in layer 2" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="thickness_3" valueReference="100301" description="Thickness of layer 3" causality="parameter" variability="fixed">
      <Real unit="m" start="0.06" min="1e-06" max="50.0" />
    </ScalarVariable>
    <ScalarVariable name="water_3" valueReference="100303" description="Water stored in layer 3" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="thickness_4" valueReference="100401" description="Thickness of layer 4" causality="parameter" variability="fixed">
      <Real unit="m" start="0.01" min="1e-06" max="50.0" />
    </ScalarVariable>
    <ScalarVariable name="water_4" valueReference="100403" description="Water stored in layer 4" causality="output" variability="continuous">
      <Real unit="kg/m2" />
    </ScalarVariable>
    <ScalarVariable name="T_behind_insulation" valueReference="200101" description="Temperature at probe behind_insulation" causality="output" variability="continuous">
      <Real unit="K" min="0.0" />
    </ScalarVariable>
    <ScalarVariable name="RH_behind_insulation" valueReference="200102" description="Relative humidity at probe behind_insulation" causality="output" variability="continuous">
      <Real unit="1" min="0.0" max="1.0" />
    </ScalarVariable>
    <ScalarVariable name="w_behind_insulation" valueReference="200103" description="Water content at probe behind_insulation" causality="output" variability="continuous">
      <Real unit="kg/m3" />
    </ScalarVariable>
    <ScalarVariable name="q_sens_behind_insulation" valueReference="200104" description="Sensible heat flux toward the interior at probe behind_insulation" causality="output" variability="continuous">
      <Real unit="W/m2" />
    </ScalarVariable>
    <ScalarVariable name="q_lat_behind_insulation" valueReference="200105" description="Latent heat flux toward the interior at probe behind_insulation" causality="output" variability="continuous">
      <Real unit="W/m2" />
    </ScalarVariable>
    <ScalarVariable name="g_behind_insulation" valueReference="200106" description="Flux of vapour and liquid toward the interior at probe behind_insulation" causality="output" variability="continuous">
      <Real unit="kg/(m2.s)" />
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="22" dependencies="" />
      <Unknown index="23" dependencies="" />
      <Unknown index="24" dependencies="" />
      <Unknown index="25" dependencies="" />
      <Unknown index="26" dependencies="" />
      <Unknown index="27" dependencies="" />
      <Unknown index="28" dependencies="" />
      <Unknown index="29" dependencies="" />
      <Unknown index="30" dependencies="" />
      <Unknown index="31" dependencies="" />
      <Unknown index="32" dependencies="" />
      <Unknown index="33" dependencies="" />
      <Unknown index="34" dependencies="" />
      <Unknown index="35" dependencies="" />
      <Unknown index="36" dependencies="" />
      <Unknown index="37" dependencies="" />
      <Unknown index="38" dependencies="" />
      <Unknown index="39" dependencies="" />
      <Unknown index="40" dependencies="" />
      <Unknown index="41" dependencies="" />
      <Unknown index="42" dependencies="" />
      <Unknown index="43" dependencies="" />
      <Unknown index="44" dependencies="" />
      <Unknown index="45" dependencies="" />
      <Unknown index="46" dependencies="" />
      <Unknown index="48" dependencies="" />
      <Unknown index="50" dependencies="" />
      <Unknown index="52" dependencies="" />
      <Unknown index="54" dependencies="" />
      <Unknown index="55" dependencies="" />
      <Unknown index="56" dependencies="" />
      <Unknown index="57" dependencies="" />
      <Unknown index="58" dependencies="" />
      <Unknown index="59" dependencies="" />
      <Unknown index="60" dependencies="" />
    </Outputs>
    <InitialUnknowns>
      <Unknown index="22" dependencies="17 18 47 49 51 53" />
      <Unknown index="23" dependencies="17 18 47 49 51 53" />
      <Unknown index="24" dependencies="1 3 5 6 8 10 12 17 18 47 49 51 53" />
      <Unknown index="25" dependencies="2 4 7 9 11 13 17 18 47 49 51 53" />
      <Unknown index="26" dependencies="1 3 5 6 8 10 12 17 18 47 49 51 53" />
      <Unknown index="27" dependencies="2 4 7 9 11 13 17 18 47 49 51 53" />
      <Unknown index="28" dependencies="1 3 5 6 8 10 12 17 18 47 49 51 53" />
      <Unknown index="29" dependencies="2 4 7 9 11 13 17 18 47 49 51 53" />
      <Unknown index="30" dependencies="1 3 5 6 8 10 12 17 18 47 49 51 53" />
      <Unknown index="31" dependencies="2 4 7 9 11 13 17 18 47 49 51 53" />
      <Unknown index="32" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 17 18 47 49 51 53" />
      <Unknown index="33" dependencies="17 18 47 49 51 53" />
      <Unknown index="34" dependencies="17 18 47 49 51 53" />
      <Unknown index="35" dependencies="17 18 47 49 51 53" />
      <Unknown index="36" dependencies="" />
      <Unknown index="37" dependencies="" />
      <Unknown index="38" dependencies="" />
      <Unknown index="39" dependencies="" />
      <Unknown index="40" dependencies="" />
      <Unknown index="41" dependencies="" />
      <Unknown index="42" dependencies="" />
      <Unknown index="43" dependencies="" />
      <Unknown index="44" dependencies="" />
      <Unknown index="45" dependencies="" />
      <Unknown index="46" dependencies="" />
      <Unknown index="48" dependencies="17 18 47 49 51 53" />
      <Unknown index="50" dependencies="17 18 47 49 51 53" />
      <Unknown index="52" dependencies="17 18 47 49 51 53" />
      <Unknown index="54" dependencies="17 18 47 49 51 53" />
      <Unknown index="55" dependencies="17 18 47 49 51 53" />
      <Unknown index="56" dependencies="17 18 47 49 51 53" />
      <Unknown index="57" dependencies="17 18 47 49 51 53" />
      <Unknown index="58" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 17 18 47 49 51 53" />
      <Unknown index="59" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 17 18 47 49 51 53" />
      <Unknown index="60" dependencies="1 2 3 4 5 6 7 8 9 10 11 12 13 17 18 47 49 51 53" />
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
