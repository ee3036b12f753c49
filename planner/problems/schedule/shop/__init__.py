"""Job shops, and one machine as a case of them."""
