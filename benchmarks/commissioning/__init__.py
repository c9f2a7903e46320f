"""The wizard's procedure in the hands of people who give wrong figures and wrong answers."""
