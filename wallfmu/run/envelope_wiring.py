"""An Envelope by places in its arrays, for a master of this package whose own time per step counts."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import StepError
from ..kernel.crew import Step, WallError
from ..model.water import Array
from .envelope import Envelope
from .envelope_state import join_walls

Places = NDArray[np.intp]


class Wiring:
    """Write the inputs to `settings`, each T_rad too, and then step. Places are -1 for a wall without that name."""

    def __init__(self, envelope: Envelope, labels: Sequence[str]) -> None:
        self.envelope, self._labels = envelope, labels
        self.settings = envelope._now.settings.copy()
        self._absent = np.full(len(envelope), -1, np.intp)

    def input(self, name: str) -> Places:
        return self.envelope._setting_places.get(name, self._absent)

    def output(self, name: str) -> Places:
        return self.envelope._output_places.get(name, self._absent)

    def response(self, total: str, cause: str) -> Places:
        return self.envelope._response_places[total, cause]

    @property
    def outputs(self) -> Array:
        return self.envelope._now.outputs

    def responses(self, places: Places) -> Array:
        responses = self.envelope._now.responses
        assert responses is not None
        return responses[places]

    def save_state(self) -> bytes:
        """For `envelope.restore_state`. It is quicker, as it leaves out which inputs were given: here all are."""
        return join_walls([kernel.save() for kernel in self.envelope._crew.kernels])

    def step(self, step: Step, response: bool) -> Array:
        """Returns the outputs. `envelope.undo` takes it back."""
        try:
            return self.envelope._advance(step, self.settings.copy(), response).outputs
        except WallError as error:
            raise StepError(f"{self._labels[error.args[0]]}: {error.args[1]}") from None
