// How the site's search ranks pages. The weights are Sphinx's own, and `score` puts users' pages first.
var Scorer = {
  score: ([page, , , , score]) => {
    const weights = { start: 1.6, guide: 1.5, reference: 1.2, models: 1.1, developing: 0.1 };
    return score * (weights[page.split("/")[0]] ?? 1);
  },
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: {},
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
