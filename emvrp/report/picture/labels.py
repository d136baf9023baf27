"""Labels that keep clear of each other and of the points."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from emvrp.report.palette import INK
from emvrp.report.picture.style import PLAIN_TEXT

# In points.
_REACHES = (6, 14, 24, 36, 50, 66, 84)
_CLEARANCE = 7  # around the other points, so that a label is nearest to its own
_PADDING = 1.5

_DIRECTIONS = np.exp(1j * np.radians([30, 150, -30, -150, 0, 180, 90, -90, 60, 120, -60, -120]))
_OFFSETS = np.array([(each.real, each.imag) for reach in _REACHES for each in reach * _DIRECTIONS])
_LOOK: dict[str, Any] = {
    "textcoords": "offset points",
    "size": 7.5,
    "ha": "center",
    "va": "center",
    "bbox": {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.8},
    "zorder": 5,
    "in_layout": False,
    **PLAIN_TEXT,
}


class LabelLayer(Artist):
    """Places its labels each time that the axes are drawn, as only then is their size known.

    Each takes the nearest free place, with a line to its point. One that finds no place is hidden.
    """

    def __init__(self, axes: Axes, points: np.ndarray, texts: Mapping[int, str]) -> None:
        super().__init__()
        self.points = points
        self.nodes = list(texts)
        self.labels = [
            axes.annotate(text, tuple(points[node]), (0, 0), **_LOOK) for node, text in texts.items()
        ]
        self.leaders = LineCollection([], colors=INK, linewidths=0.5, zorder=2.8, in_layout=False)
        axes.add_collection(self.leaders, autolim=False)
        self.set(zorder=0, in_layout=False)  # so that it comes before its labels
        axes.add_artist(self)

    def draw(self, renderer: Any) -> None:
        axes: Any = self.axes
        point = renderer.points_to_pixels(1)
        centres = axes.transData.transform(self.points)
        taken = np.hstack([centres - _CLEARANCE * point, centres + _CLEARANCE * point])
        frame, leaders = axes.bbox.extents, []
        for node, label in zip(self.nodes, self.labels, strict=True):
            width, height, _ = renderer.get_text_width_height_descent(
                label.get_text(), label.get_fontproperties(), False
            )
            half = (
                np.array([width, max(height, label.get_fontproperties().get_size() * point)]) / 2
                + _PADDING * point
            )
            # The box's nearest side or corner lies at the offset.
            shifts = _OFFSETS * point + np.sign(_OFFSETS.round(6)) * half
            anchor = axes.transData.transform(label.xy)
            boxes = np.hstack([anchor + shifts - half, anchor + shifts + half])
            inside = (boxes[:, :2] >= frame[:2]).all(axis=1) & (boxes[:, 2:] <= frame[2:]).all(axis=1)
            others = np.delete(taken, node, axis=0)
            place = next((at for at in np.flatnonzero(inside) if not _overlaps(boxes[at], others)), None)
            label.set_visible(place is not None)
            if place is not None:
                label.xyann = tuple(shifts[place] / point)
                leaders.append(
                    axes.transData.inverted().transform([anchor, anchor + _OFFSETS[place] * point])
                )
                taken = np.vstack([taken, boxes[place]])
        self.leaders.set_segments(leaders)


def _overlaps(box: np.ndarray, others: np.ndarray) -> bool:
    """Boxes are (left, bottom, right, top)."""
    return bool(((box[:2] < others[:, 2:]) & (others[:, :2] < box[2:])).all(axis=1).any())
