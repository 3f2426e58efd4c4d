"""The claims, a family in each module. Each proof returns what is then proved, or raises `Rejected`."""
