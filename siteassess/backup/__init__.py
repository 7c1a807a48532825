"""Backups that depend on no PostgreSQL version and no outside program.

A backup is a zip file. `manifest.json` names the migrations that shaped the tables, and each table's columns
and checksum; `tables/NAME` holds its rows in the text form of COPY, which every server version reads.
"""
