// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LAYOUT_H
#define NETMIMO_LAYOUT_H

#include "ns3/simple-ref-count.h"
#include "ns3/vector.h"

#include <complex>
#include <cstdint>
#include <vector>

namespace ns3::netmimo
{

/// A position or displacement on the ground, x + iy, in metres.
using Point = std::complex<double>;

/// \return the position without its height
Point ToPoint(const Vector& position);

/// \return the point at height zero
Vector ToVector(Point point);

/// The resources that reuse gives to a site.
struct ReuseColour
{
    uint32_t subband;  //!< f, below the frequency reuse F
    uint32_t codebook; //!< q, below the pilot reuse Q
};

/// One of the locations at which bins are defined.
struct Place
{
    uint32_t cell; //!< Index of the nearest site
    uint32_t bin;  //!< Index of the bin
    uint32_t turn; //!< Which of the bin's symmetric locations in that cell
};

/// The sites of a cluster, as offsets from its root site.
using ClusterShape = std::vector<Point>;

/**
 * A lattice of sites that wraps around, so that no cell lies at a border.
 *
 * The lattice looks the same after a rotation by 1 / GetNTurns() of a circle about a site. A bin
 * is a location with all its copies under these turns, in all cells. Site 0 is at the origin.
 */
class Layout : public SimpleRefCount<Layout>
{
  public:
    static constexpr uint32_t MAX_CELLS = 1024; //!< Planning cost grows with the square of this
    static constexpr uint32_t MAX_BINS = 1024;  //!< Far finer than any population can fill

    virtual ~Layout() = default;

    /// \return the number of sites, which is the number of cells (B)
    uint32_t GetNSites() const;
    /// \return the position of a site
    Point GetSitePosition(uint32_t site) const;
    /// \return the site nearest to a position, with wrap-around
    uint32_t FindNearestSite(Point position) const;
    /// \return the shortest displacement that wrap-around makes equal to the given one
    virtual Point Wrap(Point displacement) const = 0;

    /// \return the number of bins (K)
    uint32_t GetNBins() const;
    /// \return the bin's location in cell 0 at turn 0
    Point GetBinLocation(uint32_t bin) const;
    /// \return the number of locations that a bin has in each cell (m)
    uint32_t GetNTurns() const;
    /// \return the offset rotated by that many turns
    Point Turn(Point offset, uint32_t turn) const;
    /// \return the position of a place
    Point GetPosition(const Place& place) const;
    /// \return the place nearest to a position among those of the position's cell
    Place Classify(Point position) const;
    /// Map the unit square uniformly onto the part of cell 0 that holds the locations of turn 0.
    virtual Point GetPointInSector(double u, double v) const = 0;

    /// \return whether the unbounded lattice has a regular pattern of this many colours
    virtual bool IsReuseFactor(uint32_t colours) const = 0;
    /// \return whether a pattern of this many colours fails to close, so that like colours meet
    bool HasSeam(uint32_t colours) const;
    /// \return whether a pattern with a seam may be used all the same
    virtual bool AllowsSeam() const = 0;
    /// \return each site's colour; codebooks are a reuse pattern over the co-channel sites
    virtual std::vector<ReuseColour> Colour(uint32_t frequencyReuse, uint32_t pilotReuse) const = 0;

    /// \return the size of a cluster of cooperating sites: 2 on the line, 3 on hexagons
    uint32_t GetJointClusterSize() const;
    /// \return the orientations in which that cluster exists
    const std::vector<ClusterShape>& GetJointClusterShapes() const;

  protected:
    /// Everything that a lattice states once.
    struct Description
    {
        std::vector<Point> sites;                //!< Site positions
        std::vector<Point> binLocations;         //!< One location per bin
        uint32_t turns;                          //!< Order of the rotational symmetry
        std::vector<ClusterShape> jointClusters; //!< Orientations of the joint cluster
    };

    /// Called once, by the constructor of the subclass.
    void Describe(Description description);

    /// Refuse sizes that no layout takes.
    Layout(uint32_t cells, uint32_t bins, double spacingM);

  private:
    Description m_description;      //!< See Description
    std::vector<Point> m_rotations; //!< Unit factor of each turn
};

} // namespace ns3::netmimo

#endif // NETMIMO_LAYOUT_H
