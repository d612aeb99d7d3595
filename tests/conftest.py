import gc


def pytest_collection_finish():
    # Sympy's caches are large and long-lived, and the collector would walk them again and again.
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
