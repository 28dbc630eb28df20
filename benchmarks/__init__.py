"""Speed beside peers. Run with ``make bench`` on an idle machine."""
