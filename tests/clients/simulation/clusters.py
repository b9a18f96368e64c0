"""A Dask cluster for tests and benchmarks."""

import distributed


def local_cluster(workers, threads=1, **options):
    """A client with its own workers, on loopback only. It is not made the default client."""
    return distributed.Client(
        n_workers=workers,
        threads_per_worker=threads,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        set_as_default=False,
        **options,
    )
