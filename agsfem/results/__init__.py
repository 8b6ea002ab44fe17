"""The result, its files, its pictures and its report."""
