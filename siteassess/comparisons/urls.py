from django.urls import path

from siteassess.comparisons.views import batch, lists, saved, side_by_side

urlpatterns = [
    path("compare", side_by_side.compare, name="compare"),
    path("compare/charts/<str:name>", side_by_side.chart, name="compare-chart"),
    path("compare/export", side_by_side.export, name="compare-export"),
    path("compare/save", side_by_side.save, name="compare-save"),
    path("comparisons", lists.comparisons, name="comparisons"),
    path("archive", lists.comparisons, {"archive": True}, name="archive"),
    path("projects/<int:pk>/comparisons/batch", batch.batch, name="comparison-batch"),
    path("comparisons/<int:pk>", saved.detail, name="comparison"),
    path("comparisons/<int:pk>/charts/<str:name>", saved.chart, name="comparison-chart"),
    path("comparisons/<int:pk>/export", saved.export, name="comparison-export"),
    path("comparisons/<int:pk>/rename", saved.rename, name="comparison-rename"),
    path("comparisons/<int:pk>/studies", saved.change_studies, name="comparison-studies"),
    path("comparisons/<int:pk>/delete", saved.delete, name="comparison-delete"),
    path("comparisons/<int:pk>/cancel", saved.cancel, name="comparison-cancel"),
    path("comparisons/<int:pk>/archive", saved.archive, name="comparison-archive"),
    path("comparisons/<int:pk>/run-again", saved.run_again, name="comparison-run-again"),
]
