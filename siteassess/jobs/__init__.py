"""Work done outside requests. PostgreSQL holds the truth; the broker only wakes a worker."""
