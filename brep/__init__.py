"""A boundary-representation solid modeller on Heisserman's generalized split-edge structure."""
