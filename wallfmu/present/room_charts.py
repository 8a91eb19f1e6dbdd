"""The charts of a building's rooms, over the period that counts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ..climate.weather import HOUR
from ..model.water import T_0, Array
from ..plots.theme import BAND, BLUE, INK, MUTED, ORANGE, RED, colour
from ..run.building_recording import BuildingRecording, RoomHours
from ..verdict.rooms import DAMP_RH, DRY_RH, KWH, Period, RoomFigures
from .axes import Calendar
from .chart import FULL, HALF, THIRD, Chart
from .timeline import Hours

MOST_ROOMS = 6

_WEEK = 168  # hours
_LIMITS = ((100 * DRY_RH, ""), (100 * DAMP_RH, ""))


class RoomCharts(Hours):
    """Of many rooms, it shows those that are longest outside the band of RH."""

    def __init__(
        self,
        recording: BuildingRecording,
        period: Period,
        rooms: Mapping[str, RoomFigures],
        dry_rooms: Mapping[str, RoomFigures],
    ) -> None:
        super().__init__(period.time, recording.site, since=recording.time[0])
        self.recording, self.counted, self.whole = recording, period, Calendar(recording.time, recording.site)
        worst = sorted(rooms, key=lambda name: -rooms[name].hours_damp - rooms[name].hours_dry)[:MOST_ROOMS]
        self.shown = [name for name in rooms if name in worst]
        self.calmed = max(rooms, key=lambda name: (dry_rooms[name].daily_swing or 0) - (rooms[name].daily_swing or 0))

    def humidity(self) -> Iterator[Chart]:
        for name in self.shown:
            RH = 100 * self.recording.rooms[name].RH[self.counted.first :]
            lines = [self.hourly("daily mean" if self.days else "", BLUE, RH)]
            if self.days:
                top, bottom = self.hourly("range", BAND, RH, "max"), self.hourly("", BAND, -RH, "max")
                lines.insert(0, replace(top, style="area", floor=-bottom.y))
            yield self.over_time(f"RH in {name}, %", lines, (THIRD, 190), reach=(10, 90), limits=_LIMITS)

    def temperature(self) -> Chart:
        outdoors = self.recording.site.loads.over_steps("T_ext", self.time)[0]
        lines = [self.hourly("outdoors", MUTED, np.append(outdoors[0], outdoors) - T_0)]
        for number, name in enumerate(self.shown):
            lines.append(self.hourly(name, colour(number), self.recording.rooms[name].T[self.counted.first :] - T_0))
        return self.over_time(self.averaged("Air temperature, °C"), lines, (HALF, 170))

    def plant(self) -> Chart:
        lines = []
        for name, tint in (("heating", RED), ("cooling", BLUE)):
            power = np.diff(self._total(self.recording.rooms, name)) / np.diff(self.time) / 1000
            lines.append(self.hourly(name, tint, np.append(power[0], power)))
        return self.over_time(self.averaged("Power for all rooms, kW"), lines, (HALF, 170), reach=(0,))

    def extra_energy(self) -> Chart:
        lines = []
        for name, tint in (("heating", RED), ("cooling", BLUE)):
            extra = self._total(self.recording.rooms, name) - self._total(self.recording.dry_rooms, name)
            lines.append(self.hourly(name, tint, extra / KWH))
        return self.over_time("Energy that moisture has added, kWh", lines, (HALF, 190), reach=(0,))

    def swings(self) -> Iterator[Chart]:
        """As a mean of all rooms, and over weeks in a long period."""
        lines = []
        for label, tint, rooms in self._twins():
            swings = 100 * np.mean([self.counted.daily_swings(room.RH) for room in rooms.values()], axis=0)
            if not len(swings):
                return
            ends = self.time[0] + 24 * HOUR * np.arange(1, len(swings) + 1)
            lines.append(self.reduced(label, tint, ends, swings, 7 if self.days else 1, "mean"))
        yield self.over_time("Daily swing of RH, points", lines, (HALF, 190), reach=(0,))

    def week(self) -> Chart:
        """The last, in the room whose swing the walls calm most."""
        rows = slice(-_WEEK - 1, None)
        week = Hours(self.time[rows], self.recording.site)
        lines = [week.hourly(label, tint, 100 * rooms[self.calmed].RH[rows]) for label, tint, rooms in self._twins()]
        return week.over_time(f"RH in {self.calmed} at the end of the run, %", lines, (FULL, 170))

    def _twins(self) -> list[tuple[str, str, Mapping[str, RoomHours]]]:
        return [("dry walls", ORANGE, self.recording.dry_rooms), ("with moisture", INK, self.recording.rooms)]

    def _total(self, rooms: Mapping[str, RoomHours], name: str) -> Array:
        """Since the period began."""
        total = np.sum([getattr(room, name)[self.counted.first :] for room in rooms.values()], axis=0)
        return np.asarray(total - total[0])
