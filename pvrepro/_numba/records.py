"""Records that compiled code changes in place."""

from typing import Any

import numba
import numpy as np
from numba.extending import models, register_model, unbox


def lone_record(fields: tuple[Any, ...], layout: np.dtype[Any]) -> Any:
    """Return a record with unused memory on both sides.

    NumPy packs small arrays together, and threads that write to one cache line stall each other.
    """
    margin = -(-128 // layout.itemsize)
    records = np.zeros(2 * margin + 1, layout)
    records[margin] = fields
    return records[margin]


class HeldRecord(numba.types.Record):
    """The ``_numba_type_`` of an object that compiled code sees as the record in its ``_record``.

    A function must reach such a record through one argument only. The compiler may then keep its
    fields in registers; otherwise it stores and reloads them around every write to an array.
    """

    def __init__(self, name: str, layout: np.dtype[Any]) -> None:
        record = numba.from_dtype(layout)
        fields = [(field, place._asdict()) for field, place in record.fields.items()]
        super().__init__(fields, record.size, record.aligned)
        self.name, self.plain = name, record


@register_model(HeldRecord)
class Unaliased(models.RecordModel):
    def from_argument(self, builder: Any, value: Any) -> Any:
        value.add_attribute("noalias")
        return value


@unbox(HeldRecord)
def _unbox(numba_type: HeldRecord, holder: Any, converter: Any) -> Any:
    record = converter.pyapi.object_getattr_string(holder, "_record")
    native = converter.unbox(numba_type.plain, record)
    converter.pyapi.decref(record)
    return native
