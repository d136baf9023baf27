"""Heights between the samples of a grid."""

import numpy as np

VOID = -32768  # a sample without a height


def interpolate(grid: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Bilinear, from those of the four samples around each place that are no void."""
    rows, columns = rows.clip(0, grid.shape[0] - 1), columns.clip(0, grid.shape[1] - 1)
    total, weights = np.zeros(len(rows)), np.zeros(len(rows))
    for row, row_share in ((np.floor(rows), 1 - rows % 1), (np.ceil(rows), rows % 1)):
        for column, share in ((np.floor(columns), 1 - columns % 1), (np.ceil(columns), columns % 1)):
            samples = grid[row.astype(int), column.astype(int)]
            weight = row_share * share * (samples != VOID)
            total += weight * samples
            weights += weight
    return np.divide(total, weights, out=np.full(len(rows), np.nan), where=weights > 0)
