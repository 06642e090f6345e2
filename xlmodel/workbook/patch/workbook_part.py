"""The workbook part: asking Excel to calculate everything when it opens the file."""

from xlmodel.workbook.patch.markup import attributes, editable, element, spliced, tag
from xlmodel.workbook.sheet_xml import TRUE

# The schema fixes the order of a workbook's children, and <calcPr> follows these.
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


def with_full_calculation(data: bytes) -> bytes:
    text = editable(data)
    if match := element("calcPr").search(text):
        settings = attributes(match["attributes"])
        if settings.get("fullCalcOnLoad") in TRUE:
            return data
        return spliced(
            text, match, tag(f"{match['prefix']}calcPr", settings | {"fullCalcOnLoad": "1"})
        ).encode()
    # Extensions come last, and reuse some of these names.
    extensions = element("extLst").search(text)
    end = extensions.start() if extensions else len(text)
    found = [match for name in _BEFORE_CALCULATION if (match := element(name).search(text, 0, end))]
    last = max(found, key=lambda match: match.end())
    return spliced(text, last, last[0] + tag(f"{last['prefix']}calcPr", {"fullCalcOnLoad": "1"})).encode()
