// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-colouring.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace ns3::netmimo
{

namespace
{

/// \return how much a vertex stands to lose by waiting, then how much has been coloured around it
std::pair<double, double>
GetUrgency(const std::vector<double>& costs)
{
    double least = INFINITY;
    double second = INFINITY;
    for (const double cost : costs)
    {
        second = std::min(second, std::max(least, cost));
        least = std::min(least, cost);
    }
    return {second - least, std::accumulate(costs.begin(), costs.end(), 0.0)};
}

/// One colour of PackClusters().
class Packing
{
  public:
    explicit Packing(const std::vector<std::vector<uint32_t>>& adjacent)
        : m_adjacent(adjacent),
          m_taken(adjacent.size()),
          m_takenNeighbours(adjacent.size())
    {
    }

    /// Take the least used cliques first, and among those the one that leaves the fewest gaps.
    void Fill(const std::vector<Clique>& cliques, std::vector<int>& uses, Layer& layer)
    {
        while (const auto next = FindNext(cliques, uses))
        {
            ++uses[*next];
            for (const uint32_t site : layer.emplace_back(cliques[*next].members))
            {
                m_taken[site] = true;
                for (const uint32_t neighbour : m_adjacent[site])
                {
                    ++m_takenNeighbours[neighbour];
                }
            }
        }
    }

  private:
    std::optional<size_t> FindNext(const std::vector<Clique>& cliques,
                                   const std::vector<int>& uses) const
    {
        std::optional<size_t> best;
        std::pair<int, int> bestRank;
        for (size_t index = 0; index < cliques.size(); ++index)
        {
            bool free = true;
            std::pair rank{uses[index], 0};
            for (const uint32_t site : cliques[index].members)
            {
                free = free && !m_taken[site];
                rank.second -= m_takenNeighbours[site];
            }
            if (free && (!best || rank < bestRank))
            {
                best = index;
                bestRank = rank;
            }
        }
        return best;
    }

    const std::vector<std::vector<uint32_t>>& m_adjacent;
    std::vector<bool> m_taken;
    std::vector<int> m_takenNeighbours;
};

} // namespace

std::vector<uint32_t>
ColourGraph(size_t vertices,
            uint32_t colours,
            const std::function<double(size_t, size_t)>& weightOf)
{
    std::vector<uint32_t> colourOf(vertices);
    if (colours == 1)
    {
        return colourOf;
    }
    std::vector costs(vertices, std::vector<double>(colours));
    const auto charge = [&](size_t vertex, double sign) {
        for (size_t other = 0; other < vertices; ++other)
        {
            costs[other][colourOf[vertex]] += other == vertex ? 0 : sign * weightOf(vertex, other);
        }
    };
    const auto findCheapest = [&costs](size_t vertex) -> uint32_t {
        return std::min_element(costs[vertex].begin(), costs[vertex].end()) - costs[vertex].begin();
    };

    // Brelaz's saturation order with weights, which finds a lattice's regular pattern.
    std::vector<size_t> waiting(vertices);
    std::iota(waiting.begin(), waiting.end(), 0);
    while (!waiting.empty())
    {
        const auto next = std::max_element(waiting.begin(), waiting.end(), [&](size_t a, size_t b) {
            return GetUrgency(costs[a]) < GetUrgency(costs[b]);
        });
        colourOf[*next] = findCheapest(*next);
        charge(*next, 1);
        waiting.erase(next);
    }
    for (bool improved = true; improved;)
    {
        improved = false;
        for (size_t vertex = 0; vertex < vertices; ++vertex)
        {
            const uint32_t cheapest = findCheapest(vertex);
            if (costs[vertex][cheapest] < costs[vertex][colourOf[vertex]] - 1e-6)
            {
                charge(vertex, -1);
                colourOf[vertex] = cheapest;
                charge(vertex, 1);
                improved = true;
            }
        }
    }
    return colourOf;
}

std::vector<Layer>
PackClusters(const Neighbourhood& neighbours, uint32_t sites)
{
    constexpr size_t mostPatterns = 3;

    std::vector<std::vector<uint32_t>> adjacent(sites);
    for (const Clique& pair : neighbours.pairs)
    {
        adjacent[pair.members[0]].push_back(pair.members[1]);
        adjacent[pair.members[1]].push_back(pair.members[0]);
    }
    std::vector<int> triangleUses(neighbours.triangles.size());
    std::vector<int> pairUses(neighbours.pairs.size());
    const size_t perPattern = triangleUses.empty() ? 2 : 3;
    const std::vector<int>& uses = triangleUses.empty() ? pairUses : triangleUses;

    std::vector<Layer> layers;
    do
    {
        for (size_t colour = 0; colour < perPattern; ++colour)
        {
            Packing packing(adjacent);
            packing.Fill(neighbours.triangles, triangleUses, layers.emplace_back());
            packing.Fill(neighbours.pairs, pairUses, layers.back());
        }
    } while (layers.size() < mostPatterns * perPattern &&
             std::count(uses.begin(), uses.end(), 0) > 0);
    return layers;
}

} // namespace ns3::netmimo
