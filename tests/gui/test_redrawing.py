"""What is on show between an edit and its final answer."""

from core.project import load_example


def test_the_data_come_first_and_the_plot_keeps_still_until_the_interval_comes(user):
    user.document.open(load_example("pedigree"), None, "Example", page="heritability.estimate")
    user.settle()
    panel, seen, before = user.window.panel, [], user.results.plot.figure

    def note(*_):
        seen.append((user.results.plot.figure, user.results.finding.text(), user.results.parts[0].height()))

    note()
    panel.job.result.connect(note)
    grid, index = user.cell("heritability.data", 0, "survived")
    user.type((grid, index), "no" if index.data() == "yes" else "yes")
    figures, findings, heights = zip(*seen, strict=True)
    assert figures[1] is figures[-1] is not before and findings[1] == findings[0]
    assert "being computed" in findings[2] and "95% interval" in findings[3]
    assert len(set(heights)) == 1


def test_a_folded_input_shows_a_change_that_was_made_while_it_was_out_of_sight(user):
    user.go("Hatchery projection", "Projection")
    user.document.set_values("edit", {"hatchery.risk.runs": 750})
    assert not user.window.panel.inputs.fold.isChecked()
    assert user.parameter("hatchery.risk.runs")[1].data() == "750"
