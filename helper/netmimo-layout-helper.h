// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LAYOUT_HELPER_H
#define NETMIMO_LAYOUT_HELPER_H

#include "ns3/netmimo-hex-layout.h"
#include "ns3/netmimo-line-layout.h"
#include "ns3/node-container.h"
#include "ns3/random-variable-stream.h"

namespace ns3::netmimo
{

/// Creates the nodes of a layout, each with a constant position. Use one of the subclasses.
class LayoutHelper
{
  public:
    static constexpr uint32_t MAX_USERS = 500000; //!< In one call

    /// The parameters with which the paper uses a layout.
    struct Defaults
    {
        uint32_t antennas;    //!< M
        uint32_t blockLength; //!< L
        double breakpointM;   //!< delta
        double exponent;      //!< alpha
    };

    /// \return one new node per site, in the layout's order
    NodeContainer CreateSites() const;

    /// \return this many new nodes in each cell, cell by cell, uniformly at random within it
    NodeContainer DropUsers(uint32_t usersPerCell) const;

    /// \return this many new nodes in each cell, cell by cell, spread evenly over its bin locations
    NodeContainer PlaceUsersOnGrid(uint32_t usersPerCell) const;

    /// Fix the random stream of later drops. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// \return the geometry
    Ptr<const Layout> GetLayout() const;

    /// \return what NetMimoHelper uses where the user has set nothing
    const Defaults& GetDefaults() const;

  protected:
    /// \param layout the geometry \param defaults the paper's parameters for it
    LayoutHelper(Ptr<const Layout> layout, const Defaults& defaults);

  private:
    /// \throws ConfigError if there would be no users or too many
    void CheckPopulation(uint32_t usersPerCell) const;

    Ptr<const Layout> m_layout;           //!< The geometry
    Defaults m_defaults;                  //!< The paper's parameters
    Ptr<UniformRandomVariable> m_uniform; //!< For drops
};

/// Hexagonal cells, with M = 50 and L = 84.
class HexLayoutHelper : public LayoutHelper
{
  public:
    /// \copydoc HexLayout::HexLayout
    explicit HexLayoutHelper(uint32_t cells = HexLayout::DEFAULT_CELLS,
                             uint32_t bins = HexLayout::DEFAULT_BINS,
                             double radiusM = HexLayout::DEFAULT_RADIUS_M);
};

/// Sites on a line, with M = 30 and L = 40.
class LineLayoutHelper : public LayoutHelper
{
  public:
    /// \copydoc LineLayout::LineLayout
    explicit LineLayoutHelper(uint32_t cells = LineLayout::DEFAULT_CELLS,
                              uint32_t bins = LineLayout::DEFAULT_BINS,
                              double spacingM = LineLayout::DEFAULT_SPACING_M);
};

} // namespace ns3::netmimo

#endif // NETMIMO_LAYOUT_HELPER_H
