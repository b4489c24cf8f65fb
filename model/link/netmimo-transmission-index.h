// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_TRANSMISSION_INDEX_H
#define NETMIMO_TRANSMISSION_INDEX_H

#include "ns3/netmimo-gain-table.h"
#include "ns3/netmimo-transmission.h"

namespace ns3::netmimo
{

/**
 * A checked transmission, flattened for computing, with the second moments of its training.
 *
 * The streams are numbered cluster by cluster as *beams*. Load() reuses its memory.
 * Manual: "Training".
 */
class TransmissionIndex
{
  public:
    /// \throws ConfigError if the transmission contradicts itself or the gain table
    void Load(const Transmission& transmission, const GainTable& gains, double antennas);

    /// \return the antennas of the largest site (M), which the paper's limits make a real number
    double GetNAntennas() const
    {
        return m_antennas;
    }

    /**
     * Work out what each site hears on each pilot. Load() has done so for one user each.
     * \param copies the number of co-located users that each listed user stands for; the pilots
     *        are longer by this factor
     */
    void Train(double copies);

    /// Count all other sites of the table among GetSites() too.
    void AddSilentSites();

    /// \return the user of each beam
    const std::vector<uint32_t>& GetUsers() const
    {
        return m_users;
    }

    /// \return the sites that transmit, each once
    const std::vector<uint32_t>& GetSites() const
    {
        return m_sites;
    }

    /// \return the streams of a served user
    uint32_t CountStreams(uint32_t user) const
    {
        uint32_t end = GetBeam(user) + 1;
        while (end < m_users.size() && m_users[end] == user)
        {
            ++end;
        }
        return end - GetBeam(user);
    }

    /// \return the first beam of a served user
    uint32_t GetBeam(uint32_t user) const
    {
        return m_beamOfUser[user];
    }

    /// \return the place of a site in GetSites()
    uint32_t GetSiteRank(uint32_t site) const
    {
        return m_rankOfSite[site];
    }

    /// \return the pilot of a beam's user
    uint32_t GetPilot(uint32_t beam) const
    {
        return m_served[beam].pilot;
    }

    /// \return the power of that user's data
    double GetDataPower(uint32_t beam) const
    {
        return m_served[beam].dataPower;
    }

    /// \return the correlation of that user's channel between pilot and data
    double GetCorrelation(uint32_t beam) const
    {
        return m_served[beam].correlation;
    }

    /// \return the same with the errors of the sites' antennas, which act much like ageing
    double GetCoherence(uint32_t beam) const
    {
        return m_served[beam].correlation * m_antennaCorrelation;
    }

    /// \return Impairments::GetAntennaCorrelation(), or 1 on the uplink
    double GetAntennaCorrelation() const
    {
        return m_antennaCorrelation;
    }

    /// \return Impairments::GetSiteCorrelation(), or 1 where the sites' phases do not matter
    double GetSiteCorrelation() const
    {
        return m_siteCorrelation;
    }

    /// \return the energy of that pilot over the noise density; alpha_ul Q S
    double GetPilotEnergy(uint32_t beam) const
    {
        return m_served[beam].pilotPower * m_pilotLength * m_copies;
    }

    /// \return the gain between a beam's user and a site
    double GetGain(uint32_t beam, uint32_t site) const
    {
        return m_gains->Get(m_users[beam], site);
    }

    /// \return the same by site
    const double* GetGains(uint32_t beam) const
    {
        return m_gains->GetRow(m_users[beam]);
    }

    /// Start to load those, if there is such a beam.
    void PrefetchGains(uint32_t beam) const;

    /// \return the whole table
    const GainTable& GetTable() const
    {
        return *m_gains;
    }

    /// \return the number of sites, silent ones included
    uint32_t GetNSites() const
    {
        return m_rankOfSite.size();
    }

    /// \return the number of pilots
    uint32_t GetPilotLength() const
    {
        return m_pilotLength;
    }

    /// \return the energy that an antenna collects on a pilot, its noise included
    double GetEnergyOnPilot(uint32_t pilot, uint32_t site) const
    {
        return m_heardEnergy[size_t{pilot} * GetNSites() + site];
    }

    /// \return the same for a beam's pilot
    double GetHeardEnergy(uint32_t beam, uint32_t site) const
    {
        return GetEnergyOnPilot(GetPilot(beam), site);
    }

    /// \return the variance of the MMSE estimate of that user's channel from a site; xi
    double GetEstimateVariance(uint32_t beam, uint32_t site) const
    {
        const double gain = GetGain(beam, site);
        return gain * (GetPilotEnergy(beam) * gain / GetHeardEnergy(beam, site));
    }

  private:
    /// Number the sites of a cluster.
    void AddSites(const ClusterTransmission& cluster);
    /// Number the users of a cluster.
    void AddUsers(const ClusterTransmission& cluster);
    /// Check the nulls of a cluster, once all users are known.
    void CheckNulls(const ClusterTransmission& cluster) const;

    const GainTable* m_gains{nullptr};  //!< Must outlive the use of this index
    double m_antennas{0};               //!< M
    uint32_t m_pilotLength{0};          //!< Of the transmission
    double m_copies{1};                 //!< See Train()
    double m_antennaCorrelation{1};     //!< See GetAntennaCorrelation()
    double m_siteCorrelation{1};        //!< See GetSiteCorrelation()
    std::vector<uint32_t> m_users;      //!< By beam
    std::vector<ServedUser> m_served;   //!< By beam
    std::vector<uint32_t> m_sites;      //!< By rank
    std::vector<uint32_t> m_beamOfUser; //!< By user
    std::vector<uint32_t> m_rankOfSite; //!< By site
    std::vector<uint32_t> m_lastBeam;   //!< By pilot: the latest beam that uses it
    std::vector<double> m_heardEnergy;  //!< By pilot, then by site
};

} // namespace ns3::netmimo

#endif // NETMIMO_TRANSMISSION_INDEX_H
