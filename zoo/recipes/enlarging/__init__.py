"""The learnt enlarger of flat pictures."""
