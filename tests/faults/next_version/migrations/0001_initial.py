from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("projects", "0001_initial")]
    operations = [
        migrations.RunSQL("ALTER TABLE projects_project ADD upgraded boolean NOT NULL DEFAULT true")
    ]
