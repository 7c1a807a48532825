"""An action for any admin list of studies or of their optima."""

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from siteassess.comparisons.models import MAX_STUDIES, MIN_STUDIES
from siteassess.studies.models import Study


@admin.action(description="Compare the selected studies", permissions=["view"])
def compare_selected(
    model_admin: admin.ModelAdmin, request: HttpRequest, queryset: QuerySet
) -> HttpResponse | None:
    key = "pk" if queryset.model is Study else "study_id"
    # In the list's own order, so that its first row is the baseline. A study has up to twelve optima.
    ids = list(dict.fromkeys(queryset.values_list(key, flat=True)[: 12 * MAX_STUDIES + 1]))
    if not MIN_STUDIES <= len(ids) <= MAX_STUDIES:
        count = f"more than {MAX_STUDIES}" if len(ids) > MAX_STUDIES else str(len(ids))
        text = f"A comparison takes {MIN_STUDIES} to {MAX_STUDIES} studies, and this selection has {count}."
        model_admin.message_user(request, text, messages.ERROR)
        return None
    return redirect(reverse("admin:comparisons_compare", query={"study": ids}))
