"""Makes PostgreSQL itself refuse to change an archive, whoever asks."""

from django.db import migrations

_TABLES = ("comparisons_archive", "comparisons_archivefile", "comparisons_archivedata")

_FUNCTIONS = """
CREATE FUNCTION comparisons_refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = 'An archived comparison never changes.';
END $$;

-- At once, the project must be marked as deleted. By the commit, it must be gone.
CREATE FUNCTION comparisons_refuse_deletion() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (
        SELECT FROM projects_project WHERE id = OLD.project_id AND (deleted_at IS NULL OR TG_WHEN = 'AFTER')
    ) THEN
        RAISE restrict_violation USING MESSAGE = 'An archived comparison goes only when its project is purged.';
    END IF;
    RETURN OLD;
END $$;

-- A restore empties every table in one statement, the projects among them.
CREATE FUNCTION comparisons_refuse_truncation() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM projects_project) THEN
        RAISE restrict_violation USING MESSAGE = 'Archived comparisons go only together with every project.';
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION comparisons_refuse_change_once_archived() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM comparisons_archive WHERE comparison_id = OLD.id) THEN
        RAISE restrict_violation USING MESSAGE = 'An archived comparison never changes.';
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER sealed BEFORE UPDATE ON comparisons_comparison FOR EACH ROW
    WHEN ((OLD.name, OLD.project_id, OLD.baseline) IS DISTINCT FROM (NEW.name, NEW.project_id, NEW.baseline))
    EXECUTE FUNCTION comparisons_refuse_change_once_archived();

ALTER TABLE comparisons_archive ADD CONSTRAINT checksum_is_the_documents
    CHECK (checksum = encode(sha256(convert_to(document, 'UTF8')), 'hex'));
ALTER TABLE comparisons_archivefile ADD CONSTRAINT checksum_is_the_contents
    CHECK (checksum = encode(sha256(content), 'hex'));
"""

_TRIGGERS = """
CREATE TRIGGER sealed BEFORE UPDATE ON {table}
    FOR EACH ROW EXECUTE FUNCTION comparisons_refuse_change();
CREATE TRIGGER kept BEFORE DELETE ON {table}
    FOR EACH ROW EXECUTE FUNCTION comparisons_refuse_deletion();
CREATE CONSTRAINT TRIGGER kept_at_commit AFTER DELETE ON {table} DEFERRABLE INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION comparisons_refuse_deletion();
CREATE TRIGGER kept_whole AFTER TRUNCATE ON {table}
    FOR EACH STATEMENT EXECUTE FUNCTION comparisons_refuse_truncation();
"""

_UNSEAL = """
DROP FUNCTION comparisons_refuse_change, comparisons_refuse_deletion, comparisons_refuse_truncation,
    comparisons_refuse_change_once_archived CASCADE;
ALTER TABLE comparisons_archive DROP CONSTRAINT checksum_is_the_documents;
ALTER TABLE comparisons_archivefile DROP CONSTRAINT checksum_is_the_contents;
"""


class Migration(migrations.Migration):
    dependencies = [("comparisons", "0001_initial")]
    operations = [
        migrations.RunSQL([_FUNCTIONS, *(_TRIGGERS.format(table=table) for table in _TABLES)], [_UNSEAL])
    ]
