"""Writing a certificate as theorems in Coq. Nothing here is trusted: Coq proves what is written."""
