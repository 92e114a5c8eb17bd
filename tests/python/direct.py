"""The saddle-point system as one matrix."""

import scipy.sparse as sparse


def whole_matrix(a, c, d, e, g):
    """From a list of each sample's blocks."""
    return sparse.bmat([[sparse.block_diag(c), None, sparse.block_diag(a).T],
                        [None, g, sparse.hstack(d)],
                        [sparse.block_diag(a), sparse.vstack(e), None]], format="csc")
