"""Keeps the labels of a picture off its marks and off each other, once the layout has fixed their places."""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

_MOST_POINTS = 30
"""A trace with more is a cloud, which no label could avoid."""
_MOVES = sorted(product(range(-48, 49, 12), range(-48, 49, 4)), key=lambda move: np.hypot(*move))
"""Across and up, in points, the shortest first."""


def thin_ticks(axes: Axes) -> None:
    """Leave out every other tick along the foot until their labels have a gap between them."""
    low, high = sorted(axes.get_xlim())
    while True:
        shown = [label for label in axes.get_xticklabels() if low <= label.get_position()[0] <= high]
        boxes = [label.get_window_extent().padded(6) for label in shown]
        if not any(one.overlaps(other) for one, other in pairwise(boxes)):
            return
        axes.set_xticks([label.get_position()[0] for label in shown[::2]], [label.get_text() for label in shown[::2]])


def move_apart(notes: Sequence[Annotation], marks: Sequence[Line2D], figure: Figure) -> None:
    """Give each note the nearest free place in the figure. One that finds none stays where it is."""
    pixels = figure.dpi / 72
    taken = [
        Bbox([centre, centre]).padded(pixels * (mark.get_markersize() / 2 + 1))
        for mark in marks
        if len(np.asarray(mark.get_xdata())) <= _MOST_POINTS
        for centre in mark.get_transform().transform(mark.get_xydata())
        if np.isfinite(centre).all()
    ]
    axes = figure.axes[0].bbox
    for note in notes:
        note.get_window_extent()  # moves it to where the layout has put its point
        box = Text.get_window_extent(note)  # without its leader
        room = Bbox.union([axes, box])
        for across, up in _MOVES:
            moved = box.translated(pixels * across, pixels * up)
            if room.count_contains(moved.padded(-0.5).corners()) == 4 and not moved.count_overlaps(taken):
                note.xyann, box = (note.xyann[0] + across, note.xyann[1] + up), moved
                break
        taken.append(box)
