// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-ray-channel.h"

#include "ns3/netmimo-gaussian-source.h"

#include <algorithm>
#include <utility>

namespace ns3::netmimo
{

namespace
{

using SplitRays = Eigen::Array<float, Eigen::Dynamic, 2>;

constexpr auto TWO_PI = static_cast<float>(2 * M_PI);

/// \return exp(j 2 pi cycles)
SplitRays
Turn(const Eigen::ArrayXf& cycles)
{
    SplitRays turned(cycles.size(), 2);
    turned.col(0) = (TWO_PI * cycles).cos();
    turned.col(1) = (TWO_PI * cycles).sin();
    return turned;
}

/// Write the products, ray by ray.
void
Multiply(const SplitRays& a, const SplitRays& b, SplitRays& product)
{
    product.resize(a.rows(), 2);
    product.col(0) = a.col(0) * b.col(0) - a.col(1) * b.col(1);
    product.col(1) = a.col(0) * b.col(1) + a.col(1) * b.col(0);
}

/// \return the powers 0 to count - 1 of a step, each times a start
std::vector<SplitRays>
Repeat(const SplitRays& start, const SplitRays& step, uint32_t count)
{
    std::vector<SplitRays> powers(count);
    powers[0] = start;
    for (uint32_t power = 1; power < count; ++power)
    {
        Multiply(powers[power - 1], step, powers[power]);
    }
    return powers;
}

/// \return the matrix of (7.5-22) times the root of the ray's power, by the user's polarisation and
///         then the site's. The line of sight has that of (7.5-29)
std::array<SplitRays, 4>
DrawCouplings(const Rays& rays, uint64_t key)
{
    const Eigen::Index count = rays.powers.size();
    GaussianSource random(key, 1);
    std::array<SplitRays, 4> couplings;
    for (size_t entry = 0; entry < couplings.size(); ++entry)
    {
        // Two independent normal numbers have a uniform angle.
        SplitRays& coupling = couplings[entry];
        coupling.resize(count, 2);
        random.Draw(reinterpret_cast<std::complex<float>*>(coupling.data()), count);
        if (rays.hasDirect)
        {
            coupling.row(count - 1) << (entry == 0 ? 1.0F : -1.0F), 0.0F;
        }
        Eigen::ArrayXf squares =
            rays.powers / (coupling.col(0).square() + coupling.col(1).square() + 1e-30F);
        if (entry == 1 || entry == 2)
        {
            squares *= rays.leakages;
        }
        coupling.colwise() *= squares.sqrt().eval();
    }
    return couplings;
}

} // namespace

RayChannel::RayChannel(const Rays& rays,
                       const PanelArray& site,
                       const UserArray& user,
                       uint64_t key,
                       uint32_t instants)
    : m_taps(rays.taps),
      m_hasDirect(rays.hasDirect),
      m_polarisations(site.polarisations),
      m_userPolarisations(user.polarisations),
      m_columns(site.columns * site.panels),
      m_paddedColumns(Pad(m_columns)),
      m_byColumn(2 * m_paddedColumns * rays.powers.size()),
      m_arrivals(rays.powers.size(), 3),
      m_snapshots(instants)
{
    const Eigen::Index count = rays.powers.size();
    const ArrayView view(site, rays);
    SplitRays one(count, 2);
    one.col(0).setOnes();
    one.col(1).setZero();
    m_byRow =
        Repeat(one,
               Turn(static_cast<float>(site.subarrayRows * site.verticalSpacing) * view.upward),
               site.rows);
    const SplitRays step =
        Turn(static_cast<float>(site.subarrayColumns * site.horizontalSpacing) * view.across);
    Eigen::Map<Eigen::ArrayXXf> byColumn(m_byColumn.data(), 2 * m_paddedColumns, count);
    uint32_t column = 0;
    for (uint32_t panel = 0; panel < site.panels; ++panel)
    {
        const SplitRays first =
            panel == 0 ? one : Turn(static_cast<float>(panel * site.panelSpacing) * view.across);
        for (const SplitRays& phases : Repeat(first, step, site.columns))
        {
            byColumn.row(column) = phases.col(0);
            byColumn.row(m_paddedColumns + column++) = phases.col(1);
        }
    }

    // (7.5-23).
    const Eigen::ArrayXf sines = rays.userZeniths.sin();
    m_arrivals.col(0) = sines * rays.userAzimuths.cos();
    m_arrivals.col(1) = sines * rays.userAzimuths.sin();
    m_arrivals.col(2) = rays.userZeniths.cos();

    auto couplings = DrawCouplings(rays, key);
    if (user.downtilt != 0)
    {
        const auto [cosines, sines] =
            GetPolarisationTurns(rays.userZeniths,
                                 rays.userAzimuths - static_cast<float>(user.bearing),
                                 user.downtilt);
        for (size_t sent = 0; sent < 2; ++sent)
        {
            const SplitRays theta = couplings[sent];
            const SplitRays phi = couplings[2 + sent];
            couplings[sent] = theta.colwise() * cosines + phi.colwise() * sines;
            couplings[2 + sent] = phi.colwise() * cosines - theta.colwise() * sines;
        }
    }
    const Eigen::ArrayXf factors = view.GetSubarrayFactors(site);
    const Eigen::Vector3f spacing(std::cos(user.bearing) / 2, std::sin(user.bearing) / 2, 0);
    const SplitRays nextPlace = user.places > 1 ? Turn(m_arrivals * spacing) : one;
    m_weights.resize(user.CountAntennas() * site.polarisations);
    for (uint32_t sent = 0; sent < site.polarisations; ++sent)
    {
        auto [theta, phi] = view.GetFields(sent);
        theta *= factors;
        phi *= factors;
        for (uint32_t received = 0; received < user.polarisations; ++received)
        {
            const SplitRays weights = couplings[2 * received].colwise() * theta +
                                      couplings[2 * received + 1].colwise() * phi;
            uint32_t antenna = received;
            for (SplitRays& atPlace : Repeat(weights, nextPlace, user.places))
            {
                m_weights[antenna * site.polarisations + sent] = std::move(atPlace);
                antenna += user.polarisations;
            }
        }
    }
}

RayChannel::Snapshot&
RayChannel::GetSnapshot(const Vector& displacement)
{
    for (Snapshot& known : m_snapshots)
    {
        if (known.used > 0 && known.sample.displacement.x == displacement.x &&
            known.sample.displacement.y == displacement.y &&
            known.sample.displacement.z == displacement.z)
        {
            known.used = ++m_calls;
            return known;
        }
    }
    Snapshot& fresh = *std::min_element(m_snapshots.begin(),
                                        m_snapshots.end(),
                                        [](auto& a, auto& b) { return a.used < b.used; });
    fresh.sample.displacement = displacement;
    fresh.responses.clear();
    fresh.stepHz = 0;
    fresh.used = ++m_calls;
    const size_t width = GetWidth();
    fresh.taps.resize(2 * width * m_taps.size());

    // The Doppler term of (7.5-22), with v t as the displacement.
    Eigen::ArrayXf cycles =
        m_arrivals * Eigen::Vector3f(displacement.x, displacement.y, displacement.z);
    cycles[cycles.size() - 1] *= m_hasDirect ? 0.0F : 1.0F;
    const SplitRays doppler = Turn(cycles);
    SplitRays moved;
    SplitRays atRow;
    float* entry = fresh.taps.data();
    for (const SplitRays& weights : m_weights)
    {
        Multiply(weights, doppler, moved);
        for (const SplitRays& row : m_byRow)
        {
            Multiply(moved, row, atRow);
            for (size_t tap = 0; tap < m_taps.size(); ++tap)
            {
                const auto [first, count, seconds] = m_taps[tap];
                GetKernels().sumProducts(&m_byColumn[2 * m_paddedColumns * first],
                                         m_paddedColumns,
                                         atRow.data() + first,
                                         atRow.rows(),
                                         count,
                                         entry + 2 * width * tap,
                                         width);
            }
            entry += m_paddedColumns;
        }
    }
    return fresh;
}

void
RayChannel::Respond(const Snapshot& snapshot,
                    const Sample& sample,
                    int64_t offsetHz,
                    float* response) const
{
    thread_local std::vector<float> memory;

    const size_t taps = m_taps.size();
    const size_t width = GetWidth();
    const size_t padded = Pad(taps);
    memory.resize(2 * padded);
    float* weights = memory.data();

    Eigen::Map<Eigen::ArrayXf> real(weights, padded);
    Eigen::Map<Eigen::ArrayXf> imaginary(weights + padded, padded);
    real.setZero();
    for (size_t tap = 0; tap < taps; ++tap)
    {
        const double cycles = -1.0 * offsetHz * m_taps[tap].seconds;
        real[tap] = TWO_PI * static_cast<float>(cycles - static_cast<int64_t>(cycles));
    }
    imaginary = sample.scattered * real.sin();
    real = sample.scattered * real.cos();
    if (m_hasDirect)
    {
        real[taps - 1] = sample.direct.real();
        imaginary[taps - 1] = sample.direct.imag();
    }
    GetKernels().sumProducts(snapshot.taps.data(), width, weights, padded, taps, response, width);
}

const float*
RayChannel::GetResponse(const Sample& sample)
{
    // A network's taps do not fit in any cache, so blocks that follow closely are made ahead.
    constexpr int64_t ahead = 8;

    Snapshot& snapshot = GetSnapshot(sample.displacement);
    const auto size = static_cast<int64_t>(2 * GetWidth());
    const auto hertz = static_cast<int64_t>(std::floor(sample.offsetHz + 0.25));
    const int64_t rise = hertz - std::exchange(snapshot.askedHz, hertz);
    const auto made = static_cast<int64_t>(snapshot.responses.size()) / size;
    const int64_t step = std::max<int64_t>(snapshot.stepHz, 1);
    const int64_t index = (hertz - snapshot.firstHz) / step;
    if (index >= 0 && index < made && snapshot.firstHz + index * step == hertz &&
        sample.scattered == snapshot.sample.scattered && sample.direct == snapshot.sample.direct)
    {
        return &snapshot.responses[index * size];
    }
    if (made > 1 && index <= 0 && index >= -2)
    {
        // A thread that lags behind leaves the others their responses.
        thread_local std::vector<float> single;
        single.resize(size);
        Respond(snapshot, sample, hertz, single.data());
        return single.data();
    }
    const bool follows = made > 0 && rise > 0 && rise <= 3 * snapshot.stepHz;
    if (made > 0 && rise != 0 && (snapshot.stepHz == 0 || std::abs(rise) < snapshot.stepHz))
    {
        snapshot.stepHz = std::abs(rise);
    }
    snapshot.sample = sample;
    snapshot.firstHz = hertz;
    const int64_t count = follows ? ahead : 1;
    snapshot.responses.resize(count * size);
    for (int64_t next = 0; next < count; ++next)
    {
        Respond(snapshot, sample, hertz + next * snapshot.stepHz, &snapshot.responses[next * size]);
    }
    return snapshot.responses.data();
}

void
RayChannel::Add(const Sample& sample, MatrixView channel)
{
    const size_t width = GetWidth();
    const float* sum = GetResponse(sample);
    auto* __restrict entry = reinterpret_cast<float*>(channel.data());
    const size_t columns = m_columns == m_paddedColumns ? width : m_columns;
    for (size_t row = 0; row < width; row += Pad(columns), entry += 2 * columns)
    {
        for (size_t column = 0; column < columns; ++column)
        {
            entry[2 * column] += sum[row + column];
            entry[2 * column + 1] += sum[width + row + column];
        }
    }
}

const Eigen::MatrixXcf&
RayChannel::GetCovariance()
{
    if (m_covariance.size() == 0)
    {
        // The places of one polarisation differ only in each ray's phase.
        m_covariance = GetCovariance(0);
        if (m_userPolarisations == 2)
        {
            m_covariance = (m_covariance + GetCovariance(1)) / 2;
        }
    }
    return m_covariance;
}

Eigen::MatrixXcf
RayChannel::GetCovariance(uint32_t antenna) const
{
    // The rays turn against each other as the user moves, so their outer products add.
    const Eigen::Index rays = m_arrivals.rows();
    const size_t ports = m_polarisations * m_byRow.size() * m_columns;
    const Eigen::Map<const Eigen::ArrayXXf> byColumn(m_byColumn.data(), 2 * m_paddedColumns, rays);
    Eigen::MatrixXcf conjugates(rays, ports);
    SplitRays atRow;
    SplitRays atColumn(rays, 2);
    SplitRays atPort;
    Eigen::Index port = 0;
    for (uint32_t polarisation = 0; polarisation < m_polarisations; ++polarisation)
    {
        for (const SplitRays& row : m_byRow)
        {
            Multiply(m_weights[antenna * m_polarisations + polarisation], row, atRow);
            for (uint32_t column = 0; column < m_columns; ++column, ++port)
            {
                atColumn.col(0) = byColumn.row(column);
                atColumn.col(1) = byColumn.row(m_paddedColumns + column);
                Multiply(atRow, atColumn, atPort);
                conjugates.col(port).real() = atPort.col(0);
                conjugates.col(port).imag() = -atPort.col(1);
            }
        }
    }
    Eigen::MatrixXcf work(rays, 2 * ports);
    Eigen::MatrixXf parts = Eigen::MatrixXf::Zero(2 * ports, ports);
    GetKernels().addAmplitudes(conjugates.data(),
                               rays,
                               conjugates.data(),
                               rays,
                               ports,
                               ports,
                               work.data(),
                               parts.data());
    Eigen::MatrixXcf covariance(ports, ports);
    covariance.real() = parts.topRows(ports);
    covariance.imag() = parts.bottomRows(ports);
    return covariance;
}

} // namespace ns3::netmimo
