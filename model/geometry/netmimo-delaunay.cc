// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-delaunay.h"

#include <algorithm>
#include <boost/polygon/voronoi.hpp>
#include <set>

namespace ns3::netmimo
{

namespace
{

using Diagram = boost::polygon::voronoi_diagram<double>;
using Images = std::vector<size_t>;

/// Boost.Polygon is exact, and so takes whole coordinates.
void
BuildDiagram(const std::vector<Point>& images, Diagram& diagram)
{
    double reachM = 1;
    for (const Point image : images)
    {
        reachM = std::max(reachM, std::abs(image - images.front()));
    }
    boost::polygon::default_voronoi_builder builder;
    for (const Point image : images)
    {
        const Point onGrid = (image - images.front()) * (0x1p30 / reachM);
        builder.insert_point(std::lround(onGrid.real()), std::lround(onGrid.imag()));
    }
    builder.construct(&diagram);
}

/// Gathers cliques of images as cliques of the points that they are images of.
class CliqueSet
{
  public:
    CliqueSet(const std::vector<Point>& images, size_t points)
        : m_images(images),
          m_points(points)
    {
    }

    void Add(const Images& corners)
    {
        std::set<uint32_t> members;
        double longestM = 0;
        for (size_t i = 0; i < corners.size(); ++i)
        {
            members.insert(corners[i] % m_points);
            const Point side = m_images[corners[i]] - m_images[corners[(i + 1) % corners.size()]];
            longestM = std::max(longestM, std::abs(side));
        }
        // The outer images have a false border, and on a small torus a point meets itself.
        if (*std::min_element(corners.begin(), corners.end()) < m_points &&
            members.size() == corners.size())
        {
            double& known = m_longestM.emplace(members, longestM).first->second;
            known = std::min(known, longestM);
        }
    }

    std::vector<Clique> List() const
    {
        std::vector<Clique> cliques;
        cliques.reserve(m_longestM.size());
        for (const auto& [members, longestM] : m_longestM)
        {
            cliques.push_back({{members.begin(), members.end()}, longestM});
        }
        // Whole millimetres keep rounding from ordering equal sides.
        std::stable_sort(cliques.begin(), cliques.end(), [](const Clique& a, const Clique& b) {
            return std::llround(1e3 * a.longestSideM) < std::llround(1e3 * b.longestSideM);
        });
        return cliques;
    }

  private:
    const std::vector<Point>& m_images;
    size_t m_points;
    std::map<std::set<uint32_t>, double> m_longestM;
};

/// \return the ends of the side that faces an angle above 120 degrees, or nothing
std::set<size_t>
FindSliverBase(const std::vector<Point>& images, const Images& triangle)
{
    for (size_t i = 0; i < 3; ++i)
    {
        const size_t a = triangle[(i + 1) % 3];
        const size_t b = triangle[(i + 2) % 3];
        const Point apex = images[triangle[i]];
        if (std::abs(std::arg((images[a] - apex) * std::conj(images[b] - apex))) > 2 * M_PI / 3)
        {
            return {a, b};
        }
    }
    return {};
}

} // namespace

Neighbourhood
Triangulate(const std::vector<Point>& points, const std::vector<Point>& shifts)
{
    std::vector<Point> images;
    for (const Point shift : shifts)
    {
        for (const Point point : points)
        {
            images.push_back(point + shift);
        }
    }
    Diagram diagram;
    BuildDiagram(images, diagram);

    CliqueSet triangles(images, points.size());
    std::set<std::set<size_t>> sliverBases;
    for (const auto& vertex : diagram.vertices())
    {
        // More than three cells meet where points share a circle; any fan through them will do.
        const auto* first = vertex.incident_edge();
        for (const auto* edge = first->rot_next(); edge->rot_next() != first;
             edge = edge->rot_next())
        {
            const Images triangle{first->cell()->source_index(),
                                  edge->cell()->source_index(),
                                  edge->rot_next()->cell()->source_index()};
            if (const auto base = FindSliverBase(images, triangle); !base.empty())
            {
                sliverBases.insert(base);
                continue;
            }
            triangles.Add(triangle);
        }
    }
    CliqueSet pairs(images, points.size());
    for (const auto& edge : diagram.edges())
    {
        const Images ends{edge.cell()->source_index(), edge.twin()->cell()->source_index()};
        if (sliverBases.count({ends[0], ends[1]}) == 0)
        {
            pairs.Add(ends);
        }
    }
    return {pairs.List(), triangles.List()};
}

} // namespace ns3::netmimo
