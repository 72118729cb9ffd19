// Splittings: the flow of X for a₁h, that of Y for b₁h, that of X for a₂h, and so on. In the
// product of their exponentials, each word of n letters must have the coefficient 1/n!, and
// Lyndon's words are enough (Blanes, Casas and Murua, Acta Numerica 2024). On y″ = f(y) a splitting
// is a Nyström method, which has fewer conditions.
#include <fmt/format.h>

#include "classes/classes.hpp"
#include "classes/nystrom.hpp"

namespace imexlab::detail {
namespace {

/// The nodes of a and b. Strang steps of the lengths γ have aᵢ = (γᵢ₋₁ + γᵢ)/2 and b = γ.
std::array<Circuit::Node, 2> flows_in(Circuit& circuit, const Tableau& tableau) {
  const Circuit::Node first = circuit.block(0, Entry::Kind::b);
  if (find_block(tableau, "gamma") == nullptr) return {first, circuit.block(1, Entry::Kind::b)};
  const std::size_t s = tableau.stages();
  Matrix<Number> halves(s + 1, Vector<Number>(s));
  Matrix<Number> wholes = halves;
  for (std::size_t i = 0; i < s; ++i) {
    halves[i][i] = halves[i + 1][i] = Number(1) / 2;
    wholes[i][i] = 1;
  }
  return {circuit.times(std::move(halves), first), circuit.times(std::move(wholes), first)};
}

std::size_t flow_count(const Tableau& tableau) {
  return tableau.stages() + (find_block(tableau, "gamma") != nullptr ? 1 : 0);
}

/// The flows in turn, without those of length 0, and with neighbours of one kind joined.
std::vector<std::pair<int, double>> flow_sequence(const Methods<double>& blocks) {
  std::vector<std::pair<int, double>> flows;
  for (std::size_t i = 0; i < blocks[0].b.size(); ++i) {
    for (int part = 0; part < std::ssize(blocks); ++part) {
      if (blocks[part].b[i] == 0) continue;
      if (blocks.size() == 1 || flows.empty() || flows.back().first != part)
        flows.emplace_back(part, 0);
      flows.back().second += blocks[part].b[i];
    }
  }
  return flows;
}

bool is_symmetric(const Methods<double>& blocks, double slack) {
  const auto flows = flow_sequence(blocks);
  return std::equal(flows.begin(), flows.end(), flows.rbegin(), [&](const auto& x, const auto& y) {
    return x.first == y.first && std::abs(x.second - y.second) <= slack;
  });
}

/// Whether each outer flow is the mean of the inner ones beside it.
bool composes_strang_steps(const Methods<double>& blocks, double slack) {
  const auto flows = flow_sequence(blocks);
  const auto length = [&](std::size_t k) { return k < flows.size() ? flows[k].second : 0; };
  for (std::size_t k = 0; blocks.size() > 1 && k <= flows.size(); k += 2) {
    if (std::abs(length(k) - (length(k - 1) + length(k + 1)) / 2) > slack) return false;
  }
  return true;
}

/// Whether it comes before all of its rotations.
bool is_lyndon(const std::string& word) {
  for (std::size_t k = 1; k < word.size(); ++k) {
    if (word.substr(k) + word.substr(0, k) <= word) return false;
  }
  return true;
}

class WordSystem : public CircuitSystem {
 public:
  explicit WordSystem(const Tableau& tableau)
      : CircuitSystem(max_order(tableau)),
        is_composition_(find_block(tableau, "gamma") != nullptr),
        size_(flow_count(tableau)),
        flows_(flows_in(circuit_, tableau)) {}

  [[nodiscard]] int habits(const Methods<double>& blocks) const override {
    return is_symmetric(blocks, 1e-6) ? 2 : 0;
  }

 private:
  template <class Make>
  Node once(const std::string& key, Make make) {
    if (const auto known = made_.find(key); known != made_.end()) return known->second;
    return made_[key] = make();
  }

  /// xᵏ/k!, for the lengths x of the flows with that letter.
  Node power(char letter, int k) {
    const Node x = flows_.at(letter == 'X' ? 0 : 1);
    return k == 1 ? x : once(fmt::format("{}^{}", letter, k), [&] {
      const Node share = circuit_.constant(Vector<Number>(size_, Number(1) / k));
      return circuit_.product(power(letter, k - 1), circuit_.product(x, share));
    });
  }

  /// Entry i is the coefficient of the word in the flows before the i-th one with that letter.
  Node before(const std::string& word, char letter) {
    const Node earlier = once(word + "<", [&] { return circuit_.sum_before(ending(word)); });
    if (letter == 'X' || word.back() == 'Y') return earlier;
    return once(word + "≤", [&] { return circuit_.sum(earlier, ending(word)); });
  }

  /// Entry i is the part of the word's coefficient whose last letter comes from the i-th flow.
  Node ending(const std::string& word) {
    return once(word, [&] {
      const char last = word.back();
      Node total = -1;
      std::string rest = word;
      for (int k = 1; rest.ends_with(last); ++k) {
        rest.pop_back();
        const Node term =
            rest.empty() ? power(last, k) : circuit_.product(power(last, k), before(rest, last));
        total = total < 0 ? term : circuit_.sum(total, term);
      }
      return total;
    });
  }

  void state_order(int order) override {
    factorial_ *= order;
    for (unsigned bits = 0; bits < 1U << static_cast<unsigned>(order); ++bits) {
      std::string word;
      for (auto k = static_cast<unsigned>(order); k-- > 0;)
        word += (bits >> k & 1U) != 0 ? 'Y' : 'X';
      if (!is_lyndon(word)) continue;
      state(Entry::Kind::b, 0,
            {ones_, ending(word), 1 / Number(factorial_),
             order > 1 ? "[" + word + "]" : (is_composition_ ? "Σγ" : (word == "X" ? "Σa" : "Σb"))},
            factorial_);
    }
  }

  bool is_composition_;
  std::size_t size_;
  std::array<Node, 2> flows_;
  Node ones_ = circuit_.constant(Vector<Number>(size_, 1));
  std::map<std::string, Node> made_;
  int factorial_ = 1;
};

/// The kicks are the weights b′, at the times c that the drifts have reached. Then
/// aᵢⱼ = b′ⱼ(cᵢ − cⱼ) for j < i, and bᵢ = b′ᵢ(1 − cᵢ).
class DriftKickSystem : public NystromSystem {
 public:
  DriftKickSystem(const Tableau& tableau, bool kicks_first)
      : NystromSystem(max_order(tableau), flow_count(tableau)), kicks_first_(kicks_first) {
    const auto flows = flows_in(circuit_, tableau);
    drifts_ = flows.at(kicks_first ? 1 : 0);
    kicks_ = flows.at(kicks_first ? 0 : 1);
    times_ = circuit_.sum_before(drifts_);
    if (!kicks_first) times_ = circuit_.sum(times_, drifts_);
    ones_ = circuit_.constant(Vector<Number>(flow_count(tableau), 1));
    minus_times_ =
        circuit_.product(times_, circuit_.constant(Vector<Number>(flow_count(tableau), -1)));
  }

  [[nodiscard]] int habits(const Methods<double>& blocks) const override {
    return is_symmetric(blocks, 1e-6) ? 2 : 0;
  }

 private:
  Node nodes() override { return times_; }

  Node times_matrix(Node x) override {
    const Node kicked = circuit_.product(kicks_, x);
    return circuit_.sum(circuit_.product(times_, circuit_.sum_before(kicked)),
                        circuit_.sum_before(circuit_.product(minus_times_, kicked)));
  }

  void state_order(int order) override {
    if (order == 1) state(Entry::Kind::b, 0, {ones_, drifts_, 1, kicks_first_ ? "Σb" : "Σa"}, 1);
    state_trees(order, false, Entry::Kind::b, 0, kicks_);
    state_trees(order, true, Entry::Kind::b, 0,
                circuit_.product(kicks_, circuit_.sum(ones_, minus_times_)));
  }

  bool kicks_first_;
  Node drifts_ = -1, kicks_ = -1, times_ = -1, minus_times_ = -1, ones_ = -1;
};

void examine_splitting(CheckResult& result, double slack) {
  const Methods<double> blocks = methods_of<double>(result.tableau);
  const auto is_forward = [](const auto& flow) { return flow.second > 0; };
  slack = std::max(slack, 1e-14);
  result.properties = {
      {"symmetric", "Symmetric", is_symmetric(blocks, slack)},
      {"composition", "A composition of Strang steps", composes_strang_steps(blocks, slack)},
      {"forward", "All flows go forward in time",
       std::ranges::all_of(flow_sequence(blocks), is_forward)}};
}

}  // namespace

MethodClass splitting_class(const Tableau& tableau) {
  return {
      std::make_shared<WordSystem>(tableau),
      {{"drift_first", "on y″ = f(y), with the drift as the first flow",
        std::make_shared<DriftKickSystem>(tableau, false), true},
       {"kick_first", "on y″ = f(y), with the kick as the first flow",
        std::make_shared<DriftKickSystem>(tableau, true), true}},
      examine_splitting,
      {},
      "In the conditions, [XXY] is the coefficient of that word in exp(a₁X)·exp(b₁Y)·exp(a₂X)…"};
}

}  // namespace imexlab::detail
