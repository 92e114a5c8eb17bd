"""Converts meshes of other formats into the Gmsh files that Tutti reads."""
