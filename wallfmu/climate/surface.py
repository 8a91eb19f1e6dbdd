"""Sun, sky and wind at the exterior face."""

import numpy as np

from ..errors import InputError
from ..model.wall import Face
from ..model.water import SIGMA, Array
from .exposure import DEFAULT_EMISSIVITY, Exposure
from .rain import wind_toward
from .sky import sky_light
from .weather import Weather

# The wind-dependent coefficients that WUFI's documentation gives.
H_CALM, H_RADIATION = 4.5, 6.5  # W/(m2 K)
H_WINDWARD, H_LEEWARD = 1.6, 0.33  # W/(m2 K) for each m/s
BETA_PER_H = 7e-9  # kg/(m2 s Pa) for each W/(m2 K) of convection


def sunlight(weather: Weather, exposure: Exposure) -> Array:
    """Direct, diffuse and reflected sunlight on the face, W/m2."""
    z, tilt = np.radians(weather.sun_zenith), np.radians(exposure.tilt)
    direct, sky = weather.direct * facing_sun(weather, exposure), sky_light(weather, exposure)
    on_ground = weather.diffuse + weather.direct * np.maximum(np.cos(z), 0)
    return np.asarray(direct + sky + exposure.albedo * on_ground * (1 - np.cos(tilt)) / 2)


def facing_sun(weather: Weather, exposure: Exposure) -> Array:
    """The cosine of the sun's angle of incidence, or 0 where it is behind the face."""
    z, tilt = np.radians(weather.sun_zenith), np.radians(exposure.tilt)
    sideways = np.cos(np.radians(weather.sun_azimuth - exposure.azimuth))
    return np.asarray(np.maximum(np.cos(tilt) * np.cos(z) + np.sin(tilt) * np.sin(z) * sideways, 0))


def radiation(weather: Weather, exposure: Exposure, face: Face) -> dict[str, Array]:
    """The inputs q_rad_ext, and T_rad_ext if the wall exchanges long-wave radiation itself."""
    absorbed = exposure.absorptance * sunlight(weather, exposure)
    at_air_temperature = SIGMA * weather.T**4  # the ground is taken to be as warm as the air
    sky_view = (1 + np.cos(np.radians(exposure.tilt))) / 2
    deficit = sky_view * (at_air_temperature - weather.infrared)
    if face.emissivity:
        return {"q_rad_ext": absorbed, "T_rad_ext": ((at_air_temperature - deficit) / SIGMA) ** 0.25}
    # Here h already holds the exchange with surroundings at the air's temperature. Only what the sky sends less
    # than those is left to add, and that does not depend on the surface, so it is an ordinary load.
    return {"q_rad_ext": absorbed - emissivity(exposure, face) * deficit}


def emissivity(exposure: Exposure, face: Face) -> float:
    if face.emissivity and exposure.emissivity not in (None, face.emissivity):
        raise InputError(f"emissivity: the wall file sets {face.emissivity:g} for the exterior face. Change it there.")
    return face.emissivity or (DEFAULT_EMISSIVITY if exposure.emissivity is None else exposure.emissivity)


def wind_coefficients(weather: Weather, exposure: Exposure, face: Face) -> dict[str, Array]:
    """The parameters h_ext and beta_ext. A face that the wall file seals stays sealed."""
    windward = (wind_toward(weather, exposure.azimuth) > 1e-9) | (exposure.tilt < 10)  # a flat roof has no lee
    convection = H_CALM + np.where(windward, H_WINDWARD, H_LEEWARD) * weather.wind_speed
    return {
        "h_ext": convection + (0 if face.emissivity else H_RADIATION),
        "beta_ext": convection * (BETA_PER_H if face.vapour_transfer else 0),
    }
