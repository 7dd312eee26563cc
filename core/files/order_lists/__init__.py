"""Order lists: CSV, TSV, XLSX and pasted text, as spreadsheets and brokers write them."""

from crosslens.core.files.order_lists.listing import OrderList
from crosslens.core.files.order_lists.reader import ENDINGS, parse_order_list, read_order_list
from crosslens.core.files.order_lists.rows import Row

__all__ = ["ENDINGS", "OrderList", "Row", "parse_order_list", "read_order_list"]
