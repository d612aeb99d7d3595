"""Whether it holds: sections, stress, buckling and collapse."""
