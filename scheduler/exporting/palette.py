"""The colours of every export. Jobs' colours are pale, so that dark text prints well on them."""

JOBS = (
    *("#D6E8FA", "#FDEBBD", "#E3DCF7", "#D3F0DB", "#FBDFCB"),
    *("#CDEEF0", "#F7DCEE", "#E8EFC4", "#E2E5EA", "#EADFD0"),
)
INK = "#1C2733"
MUTED = "#5B6875"
RULE = "#D9DFE5"
GRID = "#8A96A3"
BAND = "#DDE2E7"
WEEKEND = "#F3F5F7"
ACCENT = "#2F6FB0"
LOWEST = "#D9861C"
ALERT = "#B3261E"
ALERT_PALE = "#FDECEA"
