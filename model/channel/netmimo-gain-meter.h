// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_GAIN_METER_H
#define NETMIMO_GAIN_METER_H

#include "netmimo-loss-chain.h"
#include "netmimo-shadowing.h"

#include "ns3/antenna-model.h"
#include "ns3/netmimo-gain-table.h"
#include "ns3/netmimo-tr38901-channel.h"

#include <map>

namespace ns3::netmimo
{

class RayFading;

/// What the gains are made from.
struct Scene
{
    Ptr<const Layout> layout;       //!< Gives the wrap-around
    NodeContainer sites;            //!< By index, at the layout's positions
    NodeContainer users;            //!< By index
    Ptr<PropagationLossModel> loss; //!< Any, chains included
    double powerOverNoiseDb{0};     //!< A site's power over a user's noise power
    Carrier carrier;                //!< Its frequency is the one given to Measure()
    bool lossMayChange{true};       //!< For a user who stands still, as any but our own may
    bool ofLteStudy{false}; //!< Then the loss has the antennas, and those of the nodes do not count
    bool frequencyGiven{false}; //!< The channel's Frequency was set, if only to its default
    double mostGain{GainTable::MAX_GAIN}; //!< Where receivers saturate
    std::string settings{};   //!< Of the whole network, to tell whether users may join it
    uint32_t antennas{0};     //!< Of each site without a number of its own
    double txPowerDbm{0};     //!< The same
    uint32_t userAntennas{1}; //!< N
    uint32_t mostStreams{1};  //!< Of a user
    Ptr<const Tr38901Channel> rayChannel{};        //!< The loss's, if it has one
    std::vector<Ptr<AntennaModel>> siteAntennas{}; //!< By site; if empty, those of the nodes
    Impairments impairments{};                     //!< Of all sites
};

/// Keeps the gain table of a scene current.
class GainMeter
{
  public:
    /// \throws ConfigError if the nodes do not fit the layout or the memory
    explicit GainMeter(Scene scene);
    ~GainMeter();

    /// Add users behind the others. \throws as the constructor, with none added
    void AddUsers(const NodeContainer& users);

    /// Add this to every link.
    void SetShadowing(Shadowing shadowing);

    /// Keep this GainTable::SetInterference() in the table.
    void SetInterference(uint32_t user, double overNoise);

    /// Keep these GainTable::SetRelativePower() in the table, for an LTE study. By site.
    void SetRelativePowers(const std::vector<double>& factors);

    /// \return the gains that other users would have in this scene now \throws as Measure()
    GainTable MeasureOthers(const NodeContainer& users) const;

    /// Have the next Measure() take every link anew.
    void Forget();

    /**
     * Bring the gains up to date.
     * \param frequencyHz for the Doppler shifts
     * \throws ConfigError if a node has no usable position, a site moves, or the loss is no number
     */
    void Measure(double frequencyHz);

    /// \return the scene
    const Scene& GetScene() const
    {
        return m_scene;
    }

    /// \return the gains, which are complete only if IsMeasured()
    const GainTable& GetGains() const
    {
        return m_gains;
    }

    /// \return the same without the sites' relative powers
    const GainTable& GetUplinkGains();

    /// \return whether Measure() has run since the last change of users, shadowing or Forget()
    bool IsMeasured() const
    {
        return m_measured;
    }

    /// \return whether a user has had a speed
    bool HasSeenSpeed() const
    {
        return m_seenSpeed;
    }

    /// Give notice of the settings for movement and change, if there has been none.
    void NoteIdleSettings(const Object& channel, const Object& planning) const;

  private:
    /// \throws ConfigError unless all nodes have positions, and the sites those of the layout
    void CheckNodes(const NodeContainer& users) const;
    /// \return numbers that change with any site's height or radio, and any node's antenna
    std::vector<double> SampleMounts() const;
    /// \return the antenna of a site; null if it has none
    Ptr<AntennaModel> GetAntenna(uint32_t site) const;
    /// Start an empty table.
    void ClearTable();
    /// Measure the links of one site to these users.
    void MeasureSite(uint32_t site, const std::vector<uint32_t>& users);
    /// \return the loss model's SNR in dB on a link whose site stands at its image
    double AskLossModel(Ptr<MobilityModel> mast, Ptr<MobilityModel> user);
    /// Enter a link's gain, given in dB without the shadowing.
    void Enter(uint32_t user, uint32_t site, double pathDb, const Vector& towardsUser);

    Scene m_scene;                              //!< See Scene
    Shadowing m_shadowing;                      //!< Its fields
    GainTable m_gains;                          //!< The result
    std::vector<double> m_powers;               //!< By site: relative to the usual one
    GainTable m_uplinkGains;                    //!< See GetUplinkGains()
    uint64_t m_uplinkRevision{0};               //!< Of the gains that those were made from
    Ptr<RayFading> m_rays;                      //!< Null without a rayChannel
    std::vector<Vector> m_positions;            //!< By user: where it was last measured
    std::vector<double> m_mounts;               //!< SampleMounts() at that time
    std::map<uint32_t, double> m_interferences; //!< By user, of those that have any
    std::vector<double> m_pathsDb; //!< By link, without shadowing; empty unless the loss may change
    bool m_measured{false};        //!< See IsMeasured()
    bool m_repeatable{true};       //!< The loss model answers the same when asked twice
    bool m_seenSpeed{false};       //!< A user has had a speed
    bool m_seenChange{false};      //!< A link has changed
};

} // namespace ns3::netmimo

#endif // NETMIMO_GAIN_METER_H
