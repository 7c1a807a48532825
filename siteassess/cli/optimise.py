"""`siteassess optimise`: one study, with no database."""

import argparse

from siteassess.cli import study_inputs

configure = study_inputs.add_study_options


def run(args: argparse.Namespace) -> int:
    try:
        weather, spec = study_inputs.load(args.files, study_inputs.collect_options(args))
        from calc.study import run_study  # late, so that --help and a bad option answer at once

        result = run_study(weather, spec, study_inputs.progress())
    finally:
        study_inputs.clear_progress()
    if args.json:
        print(result.model_dump_json(indent=1))
    else:
        from siteassess.reports.study import study_document
        from siteassess.reports.text import render_text

        print(render_text(study_document(result)), end="")
    return 0
