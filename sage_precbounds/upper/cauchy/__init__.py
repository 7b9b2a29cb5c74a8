"""The Cauchy-Kovalevskaya majorant method. Its proofs are in docs/proofs/cauchy.rst."""
