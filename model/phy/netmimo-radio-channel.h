// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_RADIO_CHANNEL_H
#define NETMIMO_RADIO_CHANNEL_H

#include "ns3/channel.h"
#include "ns3/netmimo-gain-table.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"

#include <memory>
#include <optional>

namespace ns3::netmimo
{

class Shadowing;

/**
 * The nodes of one network and the large-scale gains between them.
 *
 * A link's gain is that of the loss model, of the AntennaModel aggregated to either node if there
 * is one, and of the shadowing. It serves both directions, and stays as it is while the user stands
 * still, even if the loss model is random.
 *
 * Loss models know nodes by their mobility models. To measure a wrap-around image of a site, the
 * channel therefore moves the site there and back, which the site's CourseChange trace shows.
 */
class RadioChannel : public Channel
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    RadioChannel();
    ~RadioChannel() override;

    /// Fix the random stream, and draw the shadowing anew. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// \return the sites, by index
    const NodeContainer& GetSites() const;
    /// \return the users, by index
    const NodeContainer& GetUsers() const;
    /// \return the gains as of the last Update()
    const GainTable& GetGains() const;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

  private:
    friend class Dispatcher;
    friend class LteDownlink;
    friend class NetMimoHelper;

    /// What the gains are made from.
    struct Scene
    {
        Ptr<const Layout> layout;       //!< Gives the wrap-around
        NodeContainer sites;            //!< By index, at the layout's positions
        NodeContainer users;            //!< By index
        Ptr<PropagationLossModel> loss; //!< Any, chains included
        double powerOverNoiseDb{0};     //!< A site's power over a user's noise power
        Time slot;                      //!< The unit of the Doppler shifts
        bool lossHasAntennas{false};    //!< If so, those aggregated to the nodes do not count
    };

    /// Measure all gains. \throws ConfigError if a node has no usable position, or a site moves
    void SetScene(Scene scene);

    /// Follow the users who have moved, if the UpdateInterval has passed. \throws as SetScene()
    void Update();

    /// Add a device to those that GetDevice() lists.
    void Attach(Ptr<NetDevice> device);

    void DoDispose() override;

    /// Draw the shadowing, and measure all users.
    void MeasureAll();
    /// Measure the users who are not where they last were.
    void MeasureMoved();
    /// Measure the links of one site to these users.
    void MeasureSite(uint32_t site, const std::vector<uint32_t>& users);

    double m_frequencyHz{0};        //!< Frequency
    double m_shadowingDb{0};        //!< Shadowing
    double m_shadowingDistanceM{0}; //!< ShadowingDistance
    Time m_updateInterval;          //!< UpdateInterval

    Scene m_scene;                          //!< See Scene
    Ptr<UniformRandomVariable> m_random;    //!< For the shadowing
    std::unique_ptr<Shadowing> m_shadowing; //!< Its fields
    std::vector<Vector> m_positions;        //!< By user: where it was last measured
    GainTable m_gains;                      //!< At those positions
    std::optional<Time> m_updatedAt;        //!< When Update() last looked
    std::vector<Ptr<NetDevice>> m_devices;  //!< The gateway's, then the users'
};

} // namespace ns3::netmimo

#endif // NETMIMO_RADIO_CHANNEL_H
