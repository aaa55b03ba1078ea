#include "config/yaml.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "core/error.h"

namespace pampero::config {
namespace {

class YamlConverter {
 public:
  explicit YamlConverter(std::string name) : name_(std::move(name)) {}

  [[nodiscard]] std::string place(const YAML::Mark& mark) const {
    return fmt::format("{}:{}", name_, std::max(mark.line, 0) + 1);
  }

  Node convert(const YAML::Node& yaml, int depth = 0) {
    // Aliases can refer to themselves, or multiply without bound.
    constexpr int kMostDepth = 32;
    constexpr std::size_t kMostNodes = 5'000'000;
    Node node{.place = place(yaml.Mark())};
    if (depth > kMostDepth || ++nodes_ > kMostNodes) {
      throw InputError(node.place + ": the configuration is nested too deeply or is too large");
    }
    if (yaml.IsScalar()) node.text = yaml.Scalar();
    if (yaml.IsSequence()) {
      node.kind = Node::Kind::kList;
      for (const auto& item : yaml) node.children.push_back(convert(item, depth + 1));
    }
    if (yaml.IsMap()) fill_map(node, yaml, depth);
    return node;
  }

 private:
  void fill_map(Node& map, const YAML::Node& yaml, int depth) {
    map.kind = Node::Kind::kMap;
    const auto has = [&](const std::string& key) {
      return std::ranges::find(map.children, key, &Node::key) != map.children.end();
    };
    std::vector<Node> merged;
    for (const auto& entry : yaml) {
      Node child = convert(entry.second, depth + 1);
      child.key = entry.first.Scalar();
      child.place = place(entry.first.Mark());
      if (has(child.key)) {
        throw InputError(fmt::format("{}: {}: the key is given twice", child.place, child.key));
      }
      if (child.key == "<<" && child.kind == Node::Kind::kMap) {
        merged = std::move(child.children);
      } else {
        map.children.push_back(std::move(child));
      }
    }
    for (Node& child : merged) {
      if (!has(child.key)) map.children.push_back(std::move(child));
    }
  }

  std::string name_;
  std::size_t nodes_ = 0;
};

}  // namespace

Node parse_yaml(const std::string& text, const std::string& name) {
  YamlConverter converter(name);
  try {
    return converter.convert(YAML::Load(text));
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format("{}: not valid YAML: {}", converter.place(error.mark), error.msg));
  }
}

}  // namespace pampero::config
