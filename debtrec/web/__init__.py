"""The page of `debtrec explore`.

Its query string is the whole question, and each request carries it, so the server keeps nothing.
The browser only lays out what comes back: words from `report`, and charts styled by `plots`.
"""
