"""Should we convert to a Roth?"""
