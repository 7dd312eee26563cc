"""Questions answered by replaying: what-ifs, sweeps, generated and fitted books."""
