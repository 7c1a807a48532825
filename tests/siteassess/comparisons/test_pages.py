import html
import re

import pytest
from django.contrib.auth.models import Permission
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from siteassess.comparisons.archiving import archive_comparison
from siteassess.comparisons.models import Comparison
from siteassess.comparisons.services import create_comparison, update_comparison
from siteassess.studies.models import MonthlyOptimum
from siteassess.studies.services import delete_study

POLL = {"HX-Request": "true", "HX-Target": "progress"}


def ticked(response):
    return [int(pk) for pk in re.findall(r'name="study" value="(\d+)" checked', response.text)]


def charts(response):
    return [html.unescape(url) for url in re.findall(r'<img[^>]* src="([^"]+/charts/[^"]+)"', response.text)]


def test_side_by_side_shows_the_answer_its_charts_and_downloads(signed_in, wide, tight, foreign):
    query = {"study": [wide.pk, tight.pk, foreign.pk], "baseline": tight.pk}
    page = signed_in.get(reverse("compare"), query)
    assert "more than the baseline, “Tight”" in page.text and "the weather differs" in page.text
    names = [url.split("/charts/")[1].split(".")[0] for url in charts(page)]
    assert names == ["curves", "monthly", "land", "losses-1", "losses-2", "losses-3"]
    assert "2. Tight (baseline)" in signed_in.get(charts(page)[0]).text
    assert "2. Tight (baseline)" in signed_in.get(reverse("compare-export"), query | {"format": "csv"}).text


def test_the_picker_keeps_ticks_through_searching_and_paging(signed_in, wide, tight, foreign, clones):
    page = signed_in.get(reverse("compare"), {"study": [wide.pk, tight.pk], "q": "Водно", "pick": 1})
    assert ticked(page) == [wide.pk, tight.pk] and list(page.context["page"]) == [foreign]
    many = [study.pk for study in clones(wide, 51)]
    assert ticked(signed_in.get(reverse("compare"), {"study": many[:2], "page": 2})) == many[:2]
    assert "at most 50" in signed_in.get(reverse("compare"), {"study": many}).text


@pytest.mark.parametrize("route", ["compare", "compare-export", "compare-save"])
def test_a_foreign_or_senseless_id_is_not_found(client, editor, wide, foreign, route):
    client.force_login(editor)
    for query in (
        {"study": [wide.pk, foreign.pk]},
        {"study": wide.pk, "baseline": foreign.pk},
        {"study": "x"},
    ):
        assert client.get(reverse(route), query).status_code == 404


def test_saving_says_who_will_see_it(signed_in, editor, project, abroad, wide, foreign):
    address = reverse("compare-save", query={"study": [wide.pk, foreign.pk], "baseline": wide.pk})
    notice = " ".join(signed_in.get(address).text.split())
    assert "members of “Solar park”: editor, owner." in notice
    assert "<strong>editor cannot see all of them today</strong>, as some come from “Скопје”." in notice
    assert "cannot see" not in signed_in.get(f"{address}&project={abroad.project.pk}").text
    assert signed_in.post(address, {"name": "", "project": project.pk}).context["form"].errors
    assert (
        signed_in.post(address, {"name": "C", "project": project.pk}).url
        == Comparison.objects.get().get_absolute_url()
    )


def test_a_viewer_compares_but_cannot_save(client, viewer, project, abroad, wide, tight):
    client.force_login(viewer)
    address = reverse("compare-save", query={"study": [wide.pk, tight.pk]})
    assert "no project that you can save into" in client.get(address).text
    assert client.post(address, {"name": "C", "project": project.pk}).status_code == 403
    assert client.post(address, {"name": "C", "project": abroad.project.pk}).status_code == 404


def test_an_unreadable_study_has_figures_but_no_link(client, viewer, comparison, wide, foreign):
    client.force_login(viewer)
    page = client.get(comparison.get_absolute_url()).text
    assert f'href="{wide.get_absolute_url()}"' in page and f'href="{foreign.get_absolute_url()}"' not in page
    assert f"{foreign.annual.kwh_kwp:,.0f}" in page and "Archive…" not in page


def test_changing_studies_drops_a_deleted_one(client, owner, editor, comparison, wide, tight, foreign):
    delete_study(user=owner, study=wide)
    client.force_login(editor)
    address = reverse("comparison-studies", args=[comparison.pk])
    page = client.get(address)
    assert ticked(page) == [foreign.pk] and "has been deleted: “Wide”" in page.text
    assert "2 to 50 studies, not 1" in client.post(address, {"study": foreign.pk, "save": 1}).text
    client.post(address, {"study": foreign.pk, "baseline": tight.pk, "save": 1})
    comparison.refresh_from_db()
    assert [entry.study for entry in comparison.entries.all()] == [
        foreign,
        tight,
    ] and comparison.baseline == 1


def test_archiving_asks_for_a_choice_and_then_closes_every_form(signed_in, comparison, wide):
    address = reverse("comparison-archive", args=[comparison.pk])
    assert "Say which design was chosen" in signed_in.post(address, {"note": "Kept"}).text
    assert "Chosen: “Wide”" in signed_in.post(address, {"chosen": wide.pk, "note": "Why"}, follow=True).text
    for form in ("archive", "rename", "studies", "delete"):
        refused = signed_in.post(
            reverse(f"comparison-{form}", args=[comparison.pk]), {"name": "X"}, follow=True
        )
        assert "is archived, and never changes" in refused.text


def test_rename_and_delete(signed_in, comparison):
    signed_in.post(reverse("comparison-rename", args=[comparison.pk]), {"name": "Other"})
    assert "Other" in signed_in.get(comparison.project.get_absolute_url()).text
    assert "2 studies" in signed_in.get(reverse("comparison-delete", args=[comparison.pk])).text
    signed_in.post(reverse("comparison-delete", args=[comparison.pk]))
    assert not Comparison.objects.exists()


def test_a_batch_lands_in_its_comparison_with_live_progress(signed_in, project, home, run_jobs):
    designs = [home.design("Six", pitch=6).pk, home.design("Three", pitch=3).pk]
    address = reverse("comparison-batch", args=[project.pk])
    form = {"name": "B", "design": designs, "series": home.series.pk}
    assert "2 to 50 studies, not 1" in signed_in.post(address, form | {"design": designs[0]}).text
    assert "clear sky" in signed_in.post(address, form | {"series": []}).context["ticks_error"]

    landed = signed_in.post(address, form).url
    assert "0 of 2 studies have ended" in signed_in.get(landed).text
    assert "<html" not in signed_in.get(landed, headers=POLL).text
    run_jobs()
    assert signed_in.get(landed, headers=POLL)["HX-Refresh"] == "true"
    assert "“Six”, yields most" in signed_in.get(landed).text


def test_a_batch_takes_in_other_projects(signed_in, owner, project, home, abroad):
    design = abroad.design("Far rows", pitch=4)
    address = reverse("comparison-batch", args=[project.pk])
    assert "Far rows" not in signed_in.get(address).text
    address += f"?also={abroad.project.pk}"
    page = signed_in.get(address).text
    assert "Far rows" in page and "Водно means" in page and "whose members will see" in page

    form = {"name": "B", "design": design.pk, "series": [home.series.pk, abroad.series.pk]}
    assert signed_in.post(address, form).status_code == 302
    assert [entry.study.project for entry in project.comparisons.get().entries.all()] == [
        project,
        abroad.project,
    ]

    abroad.project.memberships.update(role="viewer")
    page = signed_in.get(address).text
    assert "Far rows" in page and "Водно means" not in page
    assert signed_in.post(address, form).status_code == 403
    abroad.project.memberships.all().delete()
    assert signed_in.get(address).status_code == 404


def test_the_admin_compares_studies_and_optima_of_any_project(admin_client, wide, foreign):
    def act(model, rows):
        selection = {"action": "compare_selected", "_selected_action": [row.pk for row in rows]}
        return admin_client.post(reverse(f"admin:studies_{model}_changelist"), selection, follow=True)

    for model, rows in (
        ("study", [wide, foreign]),
        ("annualoptimum", [wide.annual, foreign.annual]),
        ("monthlyoptimum", MonthlyOptimum.objects.all()),
    ):
        page = act(model, rows)
        assert "2 studies side by side" in page.text and "Save…" not in page.text
    assert admin_client.get(charts(page)[0]).status_code == 200
    assert admin_client.get(page.context["export_url"] + "format=json").json()["like_for_like"] is False
    assert "this selection has 1" in act("monthlyoptimum", wide.monthly.all()).text
    assert admin_client.get(reverse("compare"), {"study": [wide.pk, foreign.pk]}).status_code == 404


def test_staff_need_the_permission_to_view_studies(client, outsider, wide, tight):
    outsider.is_staff = True
    outsider.save()
    client.force_login(outsider)
    address = reverse("admin:comparisons_compare", query={"study": [wide.pk, tight.pk]})
    assert client.get(address).status_code == 403
    outsider.user_permissions.add(Permission.objects.get(codename="view_study"))
    assert client.get(address).status_code == 200


def queries(get, *addresses):
    counts = []
    for address in addresses:
        get(address)  # a token's first use is written down
        with CaptureQueriesContext(connection) as made:
            assert get(address).status_code == 200, address
        counts.append(len(made))
    return counts


def test_fifty_studies_take_as_many_queries_as_two(api, signed_in, owner, project, wide, foreign, clones):
    caller = api(owner)

    def count(studies):
        with CaptureQueriesContext(connection) as saving:
            pk = create_comparison(user=owner, project=project, name="C", studies=studies).pk
        saved = len(saving)
        selection = {"study": [study.pk for study in studies]}
        pages = [
            reverse(name, args=[pk]) for name in ("comparison", "comparison-studies", "comparison-archive")
        ]
        pages += [reverse(name, query=selection) for name in ("compare", "compare-save")]
        routes = [f"/comparisons/{pk}", f"/comparisons/{pk}/export?format=csv"]
        return saved, queries(signed_in.get, *pages), queries(caller.get, *routes)

    fifty = [*clones(wide, 25), *clones(foreign, 25)]
    assert count([wide, foreign]) == count(fifty)


def test_lists_take_as_many_queries_for_500_as_for_5(
    api, signed_in, owner, project, comparison, wide, clones
):
    archive_comparison(user=owner, comparison=comparison)
    caller = api(owner)

    def count(more):
        clones(wide, more)
        Comparison.objects.bulk_create(
            Comparison(project=project, name="C", created_by=owner) for _ in range(more)
        )
        pages = [reverse("comparisons"), reverse("archive"), reverse("compare"), project.get_absolute_url()]
        return queries(signed_in.get, *pages), queries(caller.get, "/comparisons?limit=500")

    assert count(4) == count(495)


def test_a_swap_for_a_study_of_the_same_name_enters_the_history(
    owner, project, home, comparison, wide, foreign
):
    namesake = home.study("Wide", pitch=3)
    update_comparison(user=owner, comparison=comparison, studies=[namesake.pk, foreign.pk])
    change = project.changes.get(subject_kind="comparison", action="changed")
    assert f"#{wide.pk})" in change.before["studies"][0] and f"#{namesake.pk})" in change.after["studies"][0]


def test_renaming_and_deleting_show_the_way_back(signed_in, project, home, wide, comparison):
    for kind, subject in (("study", wide), ("series", home.series), ("comparison", comparison)):
        steps = [project, subject] if kind == "comparison" else [project, home.site, subject]
        way = "".join(f'<a href="{step.get_absolute_url()}">{step}</a>' for step in steps)
        for action in ("rename", "delete"):
            assert way in signed_in.get(reverse(f"{kind}-{action}", args=[subject.pk])).text
