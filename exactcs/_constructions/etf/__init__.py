"""The atlas of equiangular tight frames."""
