import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("designs", "0001_initial"),
        ("jobs", "0001_initial"),
        ("projects", "0001_initial"),
        ("sites", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Study",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "options",
                    models.JSONField(
                        blank=True, default=dict, help_text="What was asked, beyond site and design."
                    ),
                ),
                (
                    "spec",
                    models.JSONField(
                        help_text="The site, its horizon, the design and the options, together."
                    ),
                ),
                (
                    "labels",
                    models.JSONField(
                        default=dict, help_text="The names of project, site, series and design."
                    ),
                ),
                ("data_checksum", models.CharField(blank=True, max_length=64)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("result", models.JSONField(blank=True, null=True)),
                ("engine_version", models.CharField(blank=True, max_length=40)),
                (
                    "basis",
                    models.CharField(blank=True, help_text="What the irradiance came from.", max_length=20),
                ),
                ("method", models.CharField(blank=True, max_length=40)),
                ("objective", models.CharField(blank=True, max_length=20)),
                ("sky", models.CharField(blank=True, max_length=40, verbose_name="sky model")),
                ("latitude", models.FloatField(blank=True, null=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "dataset",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="studies",
                        to="sites.dataset",
                    ),
                ),
                (
                    "design",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="studies",
                        to="designs.design",
                    ),
                ),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="study", to="jobs.job"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="studies",
                        to="projects.project",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="studies",
                        to="sites.series",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        db_index=False,
                        related_name="studies",
                        to="sites.site",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "studies",
                "ordering": ["-pk"],
                "indexes": [models.Index(fields=["site", "-id"], name="studies_of_site_newest_first")],
            },
        ),
        migrations.CreateModel(
            name="MonthlyOptimum",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tilt", models.FloatField(blank=True, null=True, verbose_name="tilt (°)")),
                ("azimuth", models.FloatField(blank=True, null=True, verbose_name="azimuth (°)")),
                ("tilt_low", models.FloatField(blank=True, null=True, verbose_name="within 0.5% from (°)")),
                ("tilt_high", models.FloatField(blank=True, null=True, verbose_name="within 0.5% to (°)")),
                ("kwh_m2", models.FloatField(blank=True, null=True, verbose_name="insolation (kWh/m²)")),
                ("kwh_kwp", models.FloatField(blank=True, null=True, verbose_name="yield (kWh/kWp)")),
                (
                    "rear_kwh_m2",
                    models.FloatField(blank=True, null=True, verbose_name="rear insolation (kWh/m²)"),
                ),
                (
                    "month",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "January"),
                            (2, "February"),
                            (3, "March"),
                            (4, "April"),
                            (5, "May"),
                            (6, "June"),
                            (7, "July"),
                            (8, "August"),
                            (9, "September"),
                            (10, "October"),
                            (11, "November"),
                            (12, "December"),
                        ]
                    ),
                ),
                (
                    "note",
                    models.TextField(blank=True, help_text="Why there is no optimum, where there is none."),
                ),
                (
                    "study",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="monthly",
                        to="studies.study",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "monthly optima",
                "ordering": ["-study_id", "month"],
                "constraints": [
                    models.UniqueConstraint(fields=("study", "month"), name="one_optimum_a_month")
                ],
            },
        ),
        migrations.CreateModel(
            name="AnnualOptimum",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tilt", models.FloatField(blank=True, null=True, verbose_name="tilt (°)")),
                ("azimuth", models.FloatField(blank=True, null=True, verbose_name="azimuth (°)")),
                ("tilt_low", models.FloatField(blank=True, null=True, verbose_name="within 0.5% from (°)")),
                ("tilt_high", models.FloatField(blank=True, null=True, verbose_name="within 0.5% to (°)")),
                ("kwh_m2", models.FloatField(blank=True, null=True, verbose_name="insolation (kWh/m²)")),
                ("kwh_kwp", models.FloatField(blank=True, null=True, verbose_name="yield (kWh/kWp)")),
                (
                    "rear_kwh_m2",
                    models.FloatField(blank=True, null=True, verbose_name="rear insolation (kWh/m²)"),
                ),
                (
                    "shading_loss_percent",
                    models.FloatField(blank=True, null=True, verbose_name="shading loss (%)"),
                ),
                (
                    "kwh_m2_land",
                    models.FloatField(blank=True, null=True, verbose_name="energy per land area (kWh/m²)"),
                ),
                (
                    "study",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="annual", to="studies.study"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "annual optima",
                "indexes": [
                    models.Index(fields=["tilt"], name="studies_ann_tilt_6b8f03_idx"),
                    models.Index(fields=["kwh_m2"], name="studies_ann_kwh_m2_560f81_idx"),
                    models.Index(fields=["kwh_kwp"], name="studies_ann_kwh_kwp_eac5dd_idx"),
                ],
            },
        ),
    ]
