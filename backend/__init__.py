"""What consumes a reduction: evaluators, kernels, printers, the viewer and the checker."""
