// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-radio-channel.h"

#include "../geometry/netmimo-shadowing.h"
#include "../netmimo-attributes.h"
#include "netmimo-node-geometry.h"

#include "ns3/double.h"
#include "ns3/net-device.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(RadioChannel);

TypeId
RadioChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::RadioChannel")
            .SetParent<Channel>()
            .SetGroupName("NetMimo")
            .AddConstructor<RadioChannel>()
            .AddAttribute("Frequency",
                          "The carrier in Hz, for the Doppler shift. Loss models have their own.",
                          AT_CREATION,
                          DoubleValue(2e9),
                          MakeDoubleAccessor(&RadioChannel::m_frequencyHz),
                          MakeDoubleChecker<double>(0, 1e12))
            .AddAttribute("Shadowing",
                          "Standard deviation in dB, on top of any that the loss model has.",
                          AT_CREATION,
                          DoubleValue(0),
                          MakeDoubleAccessor(&RadioChannel::m_shadowingDb),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("ShadowingDistance",
                          "The distance in metres over which its correlation falls to 1/e.",
                          AT_CREATION,
                          DoubleValue(50),
                          MakeDoubleAccessor(&RadioChannel::m_shadowingDistanceM),
                          MakeDoubleChecker<double>(0.01, 1e6))
            .AddAttribute("UpdateInterval",
                          "How often the gains follow the users' positions.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(&RadioChannel::m_updateInterval),
                          MakeTimeChecker(Time(), Days(1)));
    return tid;
}

RadioChannel::RadioChannel()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

RadioChannel::~RadioChannel() = default;

void
RadioChannel::SetScene(Scene scene)
{
    if (scene.sites.GetN() != scene.layout->GetNSites())
    {
        Refuse("the layout has ",
               scene.layout->GetNSites(),
               " sites, not ",
               scene.sites.GetN(),
               "; make them with CreateSites()");
    }
    constexpr uint32_t mostLinks = 100000000;
    if (scene.users.GetN() > mostLinks / scene.sites.GetN())
    {
        Refuse("the gains between ",
               scene.sites.GetN(),
               " sites and ",
               scene.users.GetN(),
               " users would not fit in memory; use at most ",
               mostLinks / scene.sites.GetN(),
               " users");
    }
    m_scene = std::move(scene);
    MeasureAll();
}

int64_t
RadioChannel::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    if (m_shadowingDb > 0)
    {
        MeasureAll();
    }
    return 1;
}

void
RadioChannel::MeasureAll()
{
    m_shadowing = std::make_unique<Shadowing>(*m_scene.layout,
                                              m_shadowingDb,
                                              m_shadowingDistanceM,
                                              *m_random);
    m_gains = GainTable(m_scene.users.GetN(), m_scene.sites.GetN());
    std::vector<GainTable::Mount> mounts;
    for (auto site = m_scene.sites.Begin(); site != m_scene.sites.End(); ++site)
    {
        const auto antenna = (*site)->GetObject<AntennaModel>();
        mounts.push_back({GetMobility(*site)->GetPosition().z,
                          antenna ? FindBoresight(*antenna).value_or(0) : 0});
    }
    m_gains.SetSites(m_scene.layout, std::move(mounts));
    m_positions.assign(m_scene.users.GetN(), {NAN, NAN, NAN});
    MeasureMoved();
}

void
RadioChannel::Update()
{
    if (!m_updatedAt || Simulator::Now() >= *m_updatedAt + m_updateInterval)
    {
        m_updatedAt = Simulator::Now();
        MeasureMoved();
    }
}

void
RadioChannel::MeasureMoved()
{
    constexpr double toleranceM = 0.01;
    constexpr double speedOfLight = 299792458;

    for (uint32_t site = 0; site < m_scene.sites.GetN(); ++site)
    {
        const auto mobility = GetMobility(m_scene.sites.Get(site));
        const Point expected = m_scene.layout->GetSitePosition(site);
        if (std::abs(ToPoint(mobility->GetPosition()) - expected) > toleranceM ||
            mobility->GetVelocity().GetLength() > 0)
        {
            Refuse("site ",
                   site,
                   " moves or is not where the layout has it; keep it still at x = ",
                   expected.real(),
                   ", y = ",
                   expected.imag(),
                   ", or make the layout from the nodes with IrregularLayoutHelper");
        }
    }
    std::vector<uint32_t> moved;
    for (uint32_t user = 0; user < m_positions.size(); ++user)
    {
        const auto mobility = GetMobility(m_scene.users.Get(user));
        const double doppler = mobility->GetVelocity().GetLength() / speedOfLight * m_frequencyHz *
                               m_scene.slot.GetSeconds();
        if (doppler != m_gains.GetDoppler(user))
        {
            m_gains.SetDoppler(user, doppler);
        }
        if (const Vector position = mobility->GetPosition();
            CalculateDistance(position, m_positions[user]) != 0)
        {
            m_positions[user] = position;
            m_gains.SetPosition(user, position);
            moved.push_back(user);
        }
    }
    for (uint32_t site = 0; site < m_scene.sites.GetN() && !moved.empty(); ++site)
    {
        MeasureSite(site, moved);
    }
}

void
RadioChannel::MeasureSite(uint32_t site, const std::vector<uint32_t>& users)
{
    const Ptr<Node> siteNode = m_scene.sites.Get(site);
    const auto mast = GetMobility(siteNode);
    const Vector home = mast->GetPosition();

    // Grouping the users by the image that they see moves the site a few times only.
    std::map<std::pair<int64_t, int64_t>, std::vector<uint32_t>> usersOfImage;
    const auto findImage = [&](uint32_t user) {
        const Point position = ToPoint(m_positions[user]);
        return position - m_scene.layout->Wrap(position - ToPoint(home));
    };
    for (const uint32_t user : users)
    {
        const Point shift = findImage(user) - ToPoint(home);
        usersOfImage[{std::llround(shift.real()), std::llround(shift.imag())}].push_back(user);
    }
    std::vector<std::pair<uint32_t, double>> gainsDb;
    for (const auto& [shift, itsUsers] : usersOfImage)
    {
        const bool atHome = shift.first == 0 && shift.second == 0;
        const Vector image = atHome ? home : ToVector(findImage(itsUsers.front()), home.z);
        if (!atHome)
        {
            mast->SetPosition(image);
        }
        for (const uint32_t user : itsUsers)
        {
            const Ptr<Node> node = m_scene.users.Get(user);
            const Vector towardsUser = m_positions[user] - image;
            const double antennasDb =
                m_scene.lossHasAntennas
                    ? 0
                    : GetAntennaGainDb(siteNode->GetObject<AntennaModel>(), towardsUser) +
                          GetAntennaGainDb(node->GetObject<AntennaModel>(),
                                           image - m_positions[user]);
            gainsDb.emplace_back(
                user,
                m_scene.loss->CalcRxPower(m_scene.powerOverNoiseDb, mast, GetMobility(node)) +
                    antennasDb + m_shadowing->GetDb(site, ToPoint(towardsUser)));
        }
        if (!atHome)
        {
            mast->SetPosition(home);
        }
    }
    // A gain may be refused, so the site is back home first.
    for (const auto& [user, db] : gainsDb)
    {
        m_gains.Set(user, site, std::pow(10, db / 10));
    }
}

void
RadioChannel::DoDispose()
{
    m_scene = {};
    m_devices.clear();
    Channel::DoDispose();
}

void
RadioChannel::Attach(Ptr<NetDevice> device)
{
    m_devices.push_back(device);
}

const NodeContainer&
RadioChannel::GetSites() const
{
    return m_scene.sites;
}

const NodeContainer&
RadioChannel::GetUsers() const
{
    return m_scene.users;
}

const GainTable&
RadioChannel::GetGains() const
{
    return m_gains;
}

std::size_t
RadioChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
RadioChannel::GetDevice(std::size_t i) const
{
    return m_devices.at(i);
}

} // namespace ns3::netmimo
