"""The papers' bodies, each under the load that its paper treats."""
