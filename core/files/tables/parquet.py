"""The cells of a Parquet file, as text. pyarrow is optional, and is imported only here."""

import io
from collections.abc import Iterator

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.tables.delimited import NumberedRow

_BATCH = 4096


def parquet_rows(data: bytes) -> Iterator[NumberedRow]:
    """The column names are row 1."""
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            "it is Parquet, which needs the parquet extra: pip install pyarrow. Or save the table as CSV."
        ) from None
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        names = [field.name for field in file.schema_arrow if not pyarrow.types.is_nested(field.type)]
        yield 1, names
        batches = file.iter_batches(_BATCH, columns=names)
        columns = ([column.cast(pyarrow.string()).to_pylist() for column in batch.columns] for batch in batches)
        for number, row in enumerate((row for batch in columns for row in zip(*batch, strict=True)), 2):
            if any(cells := [(cell or "").strip() for cell in row]):
                yield number, cells
    except (pyarrow.ArrowException, OSError, UnicodeError):
        raise InputError("it is a Parquet file that is damaged or cannot be read. Save it again, or as CSV.") from None
