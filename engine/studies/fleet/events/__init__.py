"""The compiled simulation. It yields counts and times, and knows no prices."""
