"""The colours of maps and plots. Each route's is dark enough to carry white text, and to be read on light grey."""

INK, FAINT, ALARM = "#22282e", "#59646f", "#b01e1e"
COLOURS = (
    *("#1d69a9", "#b84700", "#14744a", "#b8336a", "#6f4fb0", "#7f6400"),
    *("#08727e", "#c02d2d", "#4f7014", "#7a4b32", "#3d4fc4", "#5c6773"),
)


def colour(route_number: int) -> str:
    return COLOURS[(route_number - 1) % len(COLOURS)]
