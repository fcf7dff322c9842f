"""A binary heap on two arrays, for kernels. The caller keeps its size.

Entry k is (keys[k], values[k]), and no key is below its parent's. Williams (1964), "Algorithm 232: Heapsort".
"""

from catchment.model.arrays import Floats, Ints
from catchment.solver.jit.kernel import kernel


@kernel
def push(keys: Floats, values: Ints, size: int, key: float, value: int) -> int:
    """Add an entry and return the new size."""
    place = size
    while place and keys[(place - 1) // 2] > key:
        keys[place], values[place] = keys[(place - 1) // 2], values[(place - 1) // 2]
        place = (place - 1) // 2
    keys[place], values[place] = key, value
    return size + 1


@kernel
def pop(keys: Floats, values: Ints, size: int) -> int:
    """Drop the least entry, which stands at index 0, and return the new size."""
    size -= 1
    key, value, place = keys[size], values[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[place], values[place] = keys[child], values[child]
        place = child
    keys[place], values[place] = key, value
    return size
