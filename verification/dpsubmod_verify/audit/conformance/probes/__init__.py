"""The small instances that the audit asks about, and the answers to them as arrays."""
