// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_FAR_FIELD_H
#define NETMIMO_FAR_FIELD_H

#include "../netmimo-transmission-index.h"

namespace ns3::netmimo
{

/**
 * Spares a large network the coupling of every cluster with every user.
 *
 * A link is far if it is far below the disturbance and its site has no estimate of it to speak of.
 * Its mean power is then the product of a gain and a power, and it hardly varies. This class sums
 * such products over *all* links, with the gains capped where they stop being far. A cluster takes
 * its near users back out, and the cap keeps that subtraction harmless. Manual: "Far links".
 */
class FarField
{
  public:
    /// Sort the links. The index must outlive the use of this.
    void Load(const Transmission& transmission, const TransmissionIndex& index);

    /// \return the beams of its own users and of those near any of its sites, until the next call
    const std::vector<uint32_t>& FindNear(const ClusterTransmission& cluster);

    /// \return what a beam's user hears of all sites through its capped gains
    double GetDownlink(uint32_t beam) const
    {
        return m_heard[beam];
    }

    /// Take out of that what the users of the last FindNear() hear of its cluster.
    /// \param [in,out] parts by beam
    void TakeOutNear(const ClusterTransmission& cluster, std::vector<SinrParts>& parts) const;

    /// \return the uplink power at a site from users that the last FindNear() left out
    double Hear(uint32_t site) const;

  private:
    /// \return the gain from which a beam's user is too strong to be far
    double GetCap(uint32_t beam) const;

    /// Fill m_weights, m_mostWeights, m_inverses and m_sent.
    void DescribeSites(const Transmission& transmission);

    /// \return less than the noise and interference at a beam's user, whom this cluster serves
    double FindFloor(uint32_t beam, const ClusterTransmission& cluster) const;

    /// Enter a beam in m_ofSite, once its floor is known.
    void ListNearSites(uint32_t beam);

    const TransmissionIndex* m_index{nullptr}; //!< Of the transmission
    bool m_uplink{false};                      //!< Its direction
    std::vector<double> m_weights;  //!< By pilot, then by site: what an estimate adds, over E g^2
    std::vector<double> m_inverses; //!< The same: 1 / what is heard
    std::vector<double> m_mostWeights; //!< By pilot: the largest of its weights
    std::vector<double> m_sent;   //!< By site: its power, if each cluster's sites had equal parts
    std::vector<double> m_heard;  //!< See GetDownlink()
    std::vector<double> m_floors; //!< By beam: FindFloor(), or 1 on the uplink
    std::vector<uint32_t> m_suspects;            //!< Scratch: the sites that may be near one user
    std::vector<std::vector<uint32_t>> m_ofSite; //!< By site: the beams of near users
    std::vector<double> m_powers;                //!< By site: what it hears through capped gains
    std::vector<uint32_t> m_near;                //!< See FindNear()
    std::vector<uint8_t> m_isNear;               //!< By beam: whether it is in m_near
};

} // namespace ns3::netmimo

#endif // NETMIMO_FAR_FIELD_H
