"""Finance: annuities, cash flows, depreciation and securities."""
