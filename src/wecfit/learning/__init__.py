"""Networks, gene expression programming, outlier detection and validation."""
