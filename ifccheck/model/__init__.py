"""Plain, frozen data that the stages hand to each other. SI units throughout."""
