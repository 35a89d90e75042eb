"""Arrays of values for several keys, read and checked as single values are."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from debtrec.errors import InputError
from debtrec.scenario.everyday import WAYS
from debtrec.scenario.keys import PARAMETERS, SETTINGS
from debtrec.scenario.settings import unknown_name


def read_arrays(values: Mapping[str, ArrayLike]) -> dict[str, NDArray[np.float64]]:
    """Return each parameter's values as an array. The arrays broadcast together."""
    for name in values:
        if name not in SETTINGS:
            raise unknown_name(name, PARAMETERS, "model parameter")
        if name not in PARAMETERS:
            raise InputError(
                f"{name} is not a number of the model, so all the households share it. "
                f"Set it in the scenario, as in debtrec.load(..., {name}=...)."
            )
    for ways in WAYS:
        if clash := ways.clash(values):
            raise InputError(ways.refusal(*clash))
    arrays = {name: _read_array(name, given) for name, given in values.items()}
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(
            f"these shapes do not broadcast together: {shapes}. Give each key a value for each "
            "household. For every combination, give each an axis of its own, as numpy.ix_ does."
        ) from None
    return arrays


def entry_name(name: str, shape: tuple[int, ...], place: int) -> str:
    """Return the name of an array's entry, counted row by row, such as "p[2, 0]"."""
    return f"{name}[{', '.join(map(str, np.unravel_index(place, shape)))}]" if shape else name


def _read_array(name: str, given: ArrayLike) -> NDArray[np.float64]:
    if np.ma.is_masked(given):
        raise InputError(f"{name} has masked values. Fill them in, or leave those households out.")
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} is not an array, since its rows differ in length.") from None

    def read(place: int) -> float:
        try:
            return PARAMETERS[name].read_one(array.item(place))
        except InputError as error:
            raise InputError(f"{entry_name(name, array.shape, place)}: {error}") from None

    if array.dtype.kind not in "fiu":
        array = np.asarray(given, object)  # or numbers that stand among text would become text
        return np.array([read(place) for place in range(array.size)], float).reshape(array.shape)
    array = array.astype(float, copy=False)
    for place in PARAMETERS[name].doubtful(array) if array.size else ():
        read(place)
    return array
