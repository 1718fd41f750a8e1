"""Half-open parallelepipeds. Each formula of the paper is in the module of its idea."""
