- _type: site:home
  _qname: journal:home
  title: Small journeys, on foot
  summary: A journal of paths, villages and the people who live between the mountains and the sea.

- { _type: site:topic, _qname: journal:coast, title: The coast }
- { _type: site:topic, _qname: journal:mountains, title: The mountains }
- { _type: site:topic, _qname: journal:villages, title: The villages }

- _type: site:article
  _qname: journal:lighthouse
  title: The road to the lighthouse
  summary: Nine kilometres of wind and salt, with a white tower at the end.
  date: "2026-05-18"
  topic: { qname: journal:coast }
  alt: A lighthouse on a dark rock, in front of the sun.
  related: [{ qname: journal:harbour }, { qname: journal:lake }]
  body: >-
    <p>The road begins behind the last house of <a href="/en/articles/a-morning-in-the-port">the port</a>.
    During the first hour there are only sheep, stone walls and the noise of the sea.</p>
    <h2>The tower</h2>
    <p>The tower has <strong>112 steps</strong>. From the balcony we can see three islands, and the boats that return
    with the fish.</p>
    <blockquote><p>The best hour is the last hour of the day.</p></blockquote>
    <h2>Before the journey</h2>
    <ul><li>There is no water on the road.</li><li>The last bus returns at eight.</li></ul>

- _type: site:article
  _qname: journal:lake
  title: A night beside the lake
  summary: The water is cold, the sky is enormous, and the nearest lamp is in another valley.
  date: "2026-04-27"
  topic: { qname: journal:mountains }
  alt: The moon over the mountains and a lake.
  related: [{ qname: journal:village }]
  body: >-
    <p>We arrive at the lake when the sun disappears. The refuge has twelve beds and a small kitchen.</p>
    <p>At midnight the wind stops, and <em>all the stars</em> appear in the water.</p>

- _type: site:article
  _qname: journal:village
  title: The white village
  summary: Forty houses, two fountains and the best bread of the province.
  date: "2026-04-06"
  topic: { qname: journal:villages }
  alt: White houses with red roofs on a hill.
  related: [{ qname: journal:harbour }]
  body: >-
    <p>The streets are too narrow for a car. Each spring the families paint their houses again.</p>
    <p>The market opens on Saturday. Behind the church begins the path to
    <a href="/en/articles/a-night-beside-the-lake">the lake</a>.</p>

- _type: site:article
  _qname: journal:harbour
  title: A morning in the port
  summary: The boats return at six, and at seven the coffee is ready.
  date: "2026-03-15"
  topic: { qname: journal:coast }
  alt: Three boats on a calm sea.
  body: >-
    <p>The birds always arrive before the boats. In an hour the boxes are empty and the port is quiet again.</p>
    <p>The small bar in the square serves bread, oil and tomatoes.</p>
