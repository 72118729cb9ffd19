// Seeded slips of every kind, in the catalogue and in methods of order 5 to 14.
#include <map>
#include <random>
#include <set>

#include "conditions/method.hpp"
#include "imexlab/detail/wording.hpp"
#include "imexlab/polish.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

const std::vector<std::string> slip_kinds{
    "changed digit", "dropped digit", "doubled digit", "transposed digits", "sign",
    "two typos",     "swap",          "shift",         "transpose",         "nodes"};

class Typist {
 public:
  Typist(const Tableau& sound, std::mt19937& random) : table(sound), random_(random) {
    for (const Entry& entry : entries(table)) {
      Coefficient& a = at(table, entry);
      if (std::any_of(a.written.begin(), a.written.end(), is_letter) || a.written.size() > 60)
        a = (a.uncertainty > 0 || a.value.text().size() > 60 ? a.value.decimal(16) : a.value.text())
                .c_str();
      if (!a.value.is_zero() && entry.kind != Entry::Kind::c) filled_.push_back(entry);
    }
  }

  void slip(std::size_t kind) {
    if (kind < 5) mistype(any(), kind);
    if (kind == 5) {
      mistype(any(), random_() % 5);
      mistype(any(), random_() % 5);
    }
    if (kind == 6 || kind == 7) move_within_row(kind == 7);
    if (kind == 8 && (table.implicit_part || !table.is_pair())) transpose();
    for (int count = 0; kind == 9 && count < 3; ++count) {
      if (!parts(table)[0]->c.empty())
        mistype({0, Entry::Kind::c, static_cast<int>(random_() % table.stages())}, 0);
    }
  }

  Tableau table;

 private:
  Entry any() { return filled_[random_() % filled_.size()]; }

  void mistype(const Entry& entry, std::size_t kind) {
    std::string text = at(table, entry).written;
    std::size_t k = 0;
    do k = random_() % text.size();
    while (!is_digit(text[k]));
    if (kind == 0) text[k] = static_cast<char>('0' + (text[k] - '0' + 1 + random_() % 9) % 10);
    if (kind == 1) text.erase(k, 1);
    if (kind == 2) text.insert(k, 1, text[k]);
    if (kind == 3 && k + 1 < text.size() && is_digit(text[k + 1])) std::swap(text[k], text[k + 1]);
    if (kind == 4) text = text[0] == '-' ? text.substr(1) : "-" + text;
    if (refusal([&] { return Number::parse(text); }) == "(it was accepted)")
      at(table, entry) = text.c_str();
  }

  /// Swaps an entry with its neighbour, or leaves it out, so that the rest of its row moves left.
  void move_within_row(bool shift) {
    const Entry entry = any();
    const bool in_matrix = entry.kind == Entry::Kind::A;
    const int index = in_matrix ? entry.column : entry.row;
    Coefficient* row = &at(table, entry) - index;
    int end = table.stages();
    while (in_matrix && row[end - 1].value.is_zero()) --end;
    if (index + 1 >= end) return;
    std::rotate(row + index, row + index + 1, row + (shift ? end : index + 2));
    if (shift) row[end - 1] = 0;
  }

  void transpose() {
    if (!table.implicit_part)
      table.implicit_part = std::exchange(table.explicit_part, std::nullopt);
    auto& A = table.implicit_part->A;
    for (std::size_t i = 0; i < A.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) std::swap(A[i][j], A[j][i]);
    }
  }

  std::mt19937& random_;
  std::vector<Entry> filled_;
};

/// The residuals of all claims, by a recursion of this test's own: a tree is a root with a multiset
/// of subtrees, and here every ordered list of them is taken.
std::vector<Real> residuals_of(const Tableau& table) {
  struct Weights {
    std::vector<Real> g;
    double product = 1;  ///< of the densities of the root's subtrees
  };
  const std::size_t s = table.stages();
  const auto times = [](const std::vector<Coefficient>& row, const std::vector<Real>& g) {
    Real sum = 0;
    for (std::size_t j = 0; j < g.size(); ++j)
      sum += row[j].value.is_zero() ? Real(0) : Real(to_real(row[j].value) * g[j]);
    return sum;
  };
  std::vector<Real> residuals;
  // Beyond these orders the lists grow too long. A slip shows long before.
  const int highest = std::min(*table.order, table.is_pair() ? 4 : 6);
  std::vector<std::vector<Weights>> trees{{}, {{std::vector<Real>(s, 1)}}};
  std::vector<std::vector<Weights>> branches(1);
  for (int n = 1; n <= highest; ++n) {
    branches.emplace_back();
    for (const Weights& tree : trees[n]) {
      for (const Butcher* part : parts(table)) {
        const Real exact = 1 / Real(n * tree.product);
        residuals.emplace_back(times(part->b, tree.g) - exact);
        if (n <= table.embedded_order.value_or(0) && !part->b_embedded.empty())
          residuals.emplace_back(times(part->b_embedded, tree.g) - exact);
        Weights& branch = branches[n].emplace_back(Weights{{}, n * tree.product});
        for (const auto& row : part->A) branch.g.push_back(times(row, tree.g));
        // A node is the time of its stage, which shows where the stage has a weight.
        if (n == 1 && *table.order > 1 && !part->c.empty())
          residuals.emplace_back(times(part->b, as<Real>(part->c)) - 0.5);
      }
    }
    trees.emplace_back();
    for (int k = 1; k <= n && n < highest; ++k) {
      for (const Weights& trunk : trees[n + 1 - k]) {
        for (const Weights& branch : branches[k])
          trees[n + 1].push_back({hadamard(trunk.g, branch.g), trunk.product * branch.product});
      }
    }
  }
  return residuals;
}

/// By far more than the sound table leaves, or than its last digit could.
bool breaks_a_claim(const Tableau& sound, const Tableau& table, double rounding) {
  const double before = std::max({to_double(max_norm(residuals_of(sound))), rounding, 1e-38});
  return max_norm(residuals_of(table)) > std::min(1e4 * before, 1e-4);
}

struct Tally {
  int broken = 0, located = 0, restored = 0;
};

void try_slip(const Tableau& sound, const Tableau& table, const std::string& label, Tally& tally,
              double rounding = 0) {
  std::map<std::string, Number> wrong;
  std::string changes;
  for (const Entry& entry : entries(table)) {
    if (at(table, entry).value == at(sound, entry).value) continue;
    wrong[part_name(table, entry.part) + entry.name()] = at(sound, entry).value;
    changes +=
        " " + entry.name() + " " + at(sound, entry).written + " as " + at(table, entry).written;
  }
  if (wrong.empty() || !breaks_a_claim(sound, table, rounding)) return;
  ++tally.broken;
  const CheckResult result = check(table);
  BOOST_TEST(!result.passed(), label << changes.substr(0, 300) << ": " << headline(result).text);
  std::map<int, std::map<std::string, Number>> first;
  for (const Suspect& s : result.suspects) {
    if (s.rank == 1 || s.tied) first[s.rank][s.part + s.entry] = s.suggestion.value;
  }
  for (const auto& [rank, named] : first) {
    const auto same_entry = [](const auto& x, const auto& y) { return x.first == y.first; };
    if (!std::ranges::equal(named, wrong, same_entry)) continue;
    ++tally.located;
    tally.restored += named == wrong ? 1 : 0;
    return;
  }
  BOOST_TEST_MESSAGE("missed " << label << changes.substr(0, 200) << " | "
                               << (result.passed() ? "" : result.faults().back().substr(0, 300)));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(slips_suite)

BOOST_AUTO_TEST_CASE(every_slip_is_caught_and_nineteen_in_twenty_are_located) {
  const char* seed = std::getenv("IMEXLAB_TEST_SEED");
  std::mt19937 random(seed != nullptr ? std::stoul(seed) : 3);
  std::vector<Tableau> schemes = catalogue();
  for (const Tableau& method : single_methods()) {
    if (method.order >= 5) schemes.push_back(method);
  }
  std::vector<Tally> tallies(slip_kinds.size());
  for (const Tableau& scheme : schemes) {
    for (std::size_t trial = 0; trial < 2 * slip_kinds.size(); ++trial) {
      const std::size_t kind = trial / 2;
      Typist typist(trial % 2 == 0 ? with_nodes(scheme) : scheme, random);
      const Tableau sound = typist.table;
      typist.slip(kind);
      try_slip(sound, typist.table,
               scheme.id + (trial % 2 == 0 ? " with nodes, " : ", ") + slip_kinds[kind],
               tallies[kind]);
    }
  }
  Tally all;
  for (std::size_t kind = 0; kind < tallies.size(); ++kind) {
    const Tally& t = tallies[kind];
    BOOST_TEST_MESSAGE(slip_kinds[kind] << ": " << t.broken << " broke a claim, " << t.located
                                        << " were located and " << t.restored << " restored");
    BOOST_TEST(t.broken >= 20);
    all = {all.broken + t.broken, all.located + t.located, all.restored + t.restored};
  }
  BOOST_TEST(all.located >= 0.95 * all.broken);
  BOOST_TEST(all.restored >= 0.9 * all.broken);
}

BOOST_AUTO_TEST_CASE(a_slip_is_caught_in_cut_digits_in_floats_and_at_high_orders) {
  std::mt19937 random(5);
  Tally tally;
  for (const Tableau& scheme : {load_tableau("dormand-prince"), load_tableau("ark436l2sa"),
                                load_tableau("verner-76"), collocation(5, 0), collocation(6, 1),
                                collocation(7, 2), collocation(7, 1), collocation(7, 0)}) {
    for (const auto& [table, rounding] : {std::pair{truncated(scheme, 8), 1e-8},
                                          {in_floats(scheme), 1e-7},
                                          {printed(scheme, 17, true), 1e-16}}) {
      BOOST_TEST(check(table).passed(), scheme.id << " to " << rounding);
      for (int trial = 0; trial < 2; ++trial) {
        Typist typist(table, random);
        const std::size_t kind = random() % 7;
        typist.slip(kind);
        try_slip(table, typist.table, scheme.id + ", " + slip_kinds[kind], tally, rounding);
      }
    }
  }
  BOOST_TEST_MESSAGE(tally.broken << " broke a claim, and " << tally.located << " were located");
  BOOST_TEST(tally.broken >= 20);
  BOOST_TEST(tally.located >= 0.75 * tally.broken);
}

BOOST_AUTO_TEST_SUITE_END()
