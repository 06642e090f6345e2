"""The example workbook: the six measures of the LCAC user guide."""

from xlmodel.models.lcac.guide import guide_inputs
from xlmodel.writeback.lcac.workbook import draw_workbook
from xlmodel.writeback.live import LiveBook


def draw(book: LiveBook) -> None:
    draw_workbook(book, guide_inputs())
