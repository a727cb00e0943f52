-- A made-up office after three weeks with release 2: see test_upgrading.py.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE availability (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	repeat TEXT NOT NULL, 
	except_days TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	available TEXT NOT NULL, 
	job TEXT NOT NULL, 
	until TEXT, 
	CONSTRAINT fk_availability_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
CREATE TABLE conflicts (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	job TEXT NOT NULL, 
	other_job TEXT NOT NULL
);
CREATE TABLE employees (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	skills TEXT NOT NULL, 
	email TEXT NOT NULL, 
	budget TEXT, 
	max_hours_per_week TEXT, 
	min_hours_per_week TEXT, 
	rest_hours TEXT, 
	first_day TEXT, 
	last_day TEXT, 
	max_days_in_a_row INTEGER, contract_hours TEXT, reserve BOOLEAN DEFAULT '0' NOT NULL, amendments TEXT DEFAULT '[]' NOT NULL, 
	CONSTRAINT uq_employees_name UNIQUE (name)
);
INSERT INTO "employees" VALUES(1,'Ada','[]','',NULL,NULL,NULL,NULL,NULL,NULL,NULL,'40',0,'[]');
INSERT INTO "employees" VALUES(2,'Bo','[]','',NULL,NULL,NULL,NULL,NULL,NULL,NULL,'20',0,'[]');
INSERT INTO "employees" VALUES(4,'Di','[]','',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,'[]');
CREATE TABLE fairshift (
	"row" INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	identity TEXT NOT NULL, 
	settings TEXT NOT NULL, 
	CONSTRAINT pk_fairshift PRIMARY KEY ("row"), 
	CONSTRAINT ck_fairshift_one_row CHECK (row = 1)
);
INSERT INTO "fairshift" VALUES(1,16,'bf34a116646e437a945487e06aa6a49e','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10", "notice_hours": "0", "country": ""}');
CREATE TABLE jobs (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	skills TEXT NOT NULL, 
	location TEXT NOT NULL, 
	people_on TEXT NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	repeat TEXT NOT NULL, 
	except_days TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	until TEXT, 
	people INTEGER NOT NULL, 
	priority INTEGER NOT NULL, 
	satisfaction TEXT, 
	effort TEXT, tags TEXT DEFAULT '[]' NOT NULL, min_people INTEGER, max_people INTEGER, break_minutes INTEGER DEFAULT '0' NOT NULL, optional BOOLEAN DEFAULT '0' NOT NULL, note TEXT DEFAULT '' NOT NULL, except_holidays BOOLEAN DEFAULT '0' NOT NULL, amendments TEXT DEFAULT '[]' NOT NULL, 
	CONSTRAINT uq_jobs_id UNIQUE (id), 
	CONSTRAINT ck_jobs_people CHECK (people >= 0), 
	CONSTRAINT ck_jobs_priority CHECK (priority >= 1)
);
INSERT INTO "jobs" VALUES(1,'jix5luyc','Day','[]','','[]','2026-11-02 09:00:00','2026-11-02 17:00:00','weekdays','[]','',NULL,2,1,NULL,NULL,'[]',NULL,NULL,0,0,'',0,'[]');
INSERT INTO "jobs" VALUES(2,'jlhzt3dc','Evening','[]','','[]','2026-11-02 17:00:00','2026-11-02 23:00:00','fri','[]','',NULL,2,1,NULL,NULL,'[]',NULL,NULL,0,0,'',0,'[]');
INSERT INTO "jobs" VALUES(3,'je3vptgm','Night','[]','','[]','2026-11-02 23:00:00','2026-11-03 07:00:00','fri','[]','',NULL,2,1,NULL,NULL,'[]',NULL,NULL,0,0,'',0,'[]');
INSERT INTO "jobs" VALUES(4,'jgj66rye','Audit','["auditor"]','','[]','2026-11-19 09:00:00','2026-11-19 12:00:00','','[]','',NULL,1,1,NULL,NULL,'[]',NULL,NULL,0,0,'',0,'[]');
CREATE TABLE leave (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	repeat TEXT NOT NULL, 
	except_days TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	until TEXT, kind TEXT DEFAULT '' NOT NULL, uid TEXT DEFAULT '' NOT NULL, 
	CONSTRAINT fk_leave_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
CREATE TABLE pins (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	day TEXT, 
	CONSTRAINT fk_pins_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
INSERT INTO "pins" VALUES(1,1,'Day','4');
INSERT INTO "pins" VALUES(2,1,'Evening',NULL);
INSERT INTO "pins" VALUES(3,1,'Night',NULL);
CREATE TABLE public_holidays (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	day TEXT NOT NULL, 
	name TEXT NOT NULL
);
CREATE TABLE ratings (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	satisfaction TEXT, 
	effort TEXT, 
	day TEXT, 
	CONSTRAINT fk_ratings_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
CREATE TABLE roster_breaches (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	size INTEGER NOT NULL, 
	broken BOOLEAN NOT NULL, 
	accepted BOOLEAN NOT NULL, 
	rule TEXT NOT NULL, 
	jobs TEXT NOT NULL, 
	keys TEXT NOT NULL, 
	first_day TEXT NOT NULL, 
	last_day TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	id TEXT, 
	employee TEXT, 
	weight INTEGER, 
	CONSTRAINT pk_roster_breaches PRIMARY KEY (roster, position), 
	CONSTRAINT fk_roster_breaches_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_breaches" VALUES(3,0,1,0,0,'contract','[]','[]','2026-11-09','2026-11-15','Bo has 32 hours (40 due).',NULL,'Bo',1);
CREATE TABLE roster_gaps (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	shift TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	places INTEGER NOT NULL, 
	proven BOOLEAN NOT NULL, 
	CONSTRAINT pk_roster_gaps PRIMARY KEY (roster, shift), 
	CONSTRAINT fk_roster_gaps_roster_shift FOREIGN KEY(roster, shift) REFERENCES roster_shifts (roster, "key") ON DELETE CASCADE, 
	CONSTRAINT fk_roster_gaps_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_gaps" VALUES(3,0,'jix5luyc@2026-11-10','Tue 10 Nov, Day needed 2, and is recorded as worked by 1.',1,1);
INSERT INTO "roster_gaps" VALUES(4,0,'jgj66rye','Thu 19 Nov, Audit needs 1 with the skill auditor and has 0; nobody has the skill auditor. Proven shortage: 1 person needed, 0 available.',1,1);
CREATE TABLE roster_people (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	email TEXT NOT NULL, 
	score TEXT NOT NULL, 
	carried TEXT NOT NULL, 
	satisfaction TEXT NOT NULL, 
	effort TEXT NOT NULL, 
	hours TEXT NOT NULL, 
	budget TEXT, 
	jobs INTEGER NOT NULL, 
	days_away INTEGER NOT NULL, 
	employee_row INTEGER, 
	counted BOOLEAN NOT NULL, reserve BOOLEAN DEFAULT '0' NOT NULL, open_days INTEGER, presence TEXT, due_hours TEXT, balance TEXT DEFAULT '0' NOT NULL, load TEXT, wishes INTEGER DEFAULT '0' NOT NULL, wishes_met INTEGER DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_roster_people PRIMARY KEY (roster, name), 
	CONSTRAINT fk_roster_people_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_people" VALUES(1,0,'Ada','','20','0','20','30','30',NULL,4,0,1,1,0,5,'5/7','200/7','0',NULL,1,1);
INSERT INTO "roster_people" VALUES(1,1,'Bo','','20','0','20','32','32',NULL,4,0,2,1,0,5,'5/7','200/7','0',NULL,1,1);
INSERT INTO "roster_people" VALUES(1,2,'Cy','','30','0','30','46','46',NULL,6,0,3,1,0,5,'5/7',NULL,'0',NULL,0,0);
INSERT INTO "roster_people" VALUES(2,0,'Ada','','25','0','25','38','38',NULL,5,0,1,1,0,5,'1','40','0',NULL,1,1);
INSERT INTO "roster_people" VALUES(2,1,'Bo','','25','0','25','40','40',NULL,5,0,2,1,0,5,'1','40','0',NULL,1,1);
INSERT INTO "roster_people" VALUES(2,2,'Cyd','','20','0','20','30','30',NULL,4,0,3,1,0,5,'1',NULL,'0',NULL,0,0);
INSERT INTO "roster_people" VALUES(3,0,'Ada','','25','0','25','38','38',NULL,5,0,1,1,0,5,'1','40','0',NULL,1,1);
INSERT INTO "roster_people" VALUES(3,1,'Bo','','20','0','20','32','32',NULL,4,0,2,1,0,5,'1','40','0',NULL,1,0);
INSERT INTO "roster_people" VALUES(3,2,'Cyd','','20','0','20','30','30',NULL,4,0,3,1,0,5,'1',NULL,'0',NULL,0,0);
INSERT INTO "roster_people" VALUES(4,0,'Ada','','25','0','25','38','38',NULL,5,0,1,1,0,5,'1','40','0',NULL,1,1);
INSERT INTO "roster_people" VALUES(4,1,'Bo','','15','0','15','24','24',NULL,3,0,2,1,0,5,'1','20','0',NULL,1,1);
INSERT INTO "roster_people" VALUES(4,2,'Di','','30','0','30','46','46',NULL,6,0,4,1,0,5,'1',NULL,'0',NULL,0,0);
CREATE TABLE roster_places (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	shift TEXT NOT NULL, 
	employee TEXT NOT NULL, 
	satisfaction TEXT NOT NULL, 
	effort TEXT NOT NULL, 
	slot INTEGER NOT NULL, by_hand BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_roster_places PRIMARY KEY (roster, shift, slot), 
	CONSTRAINT fk_roster_places_roster_shift FOREIGN KEY(roster, shift) REFERENCES roster_shifts (roster, "key") ON DELETE CASCADE, 
	CONSTRAINT fk_roster_places_roster_employee FOREIGN KEY(roster, employee) REFERENCES roster_people (roster, name) ON DELETE CASCADE, 
	CONSTRAINT fk_roster_places_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_places" VALUES(1,0,'jix5luyc@2026-11-02','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(1,1,'jix5luyc@2026-11-02','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(1,2,'jix5luyc@2026-11-03','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(1,3,'jix5luyc@2026-11-03','Cy','5','8',1,0);
INSERT INTO "roster_places" VALUES(1,4,'jix5luyc@2026-11-04','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(1,5,'jix5luyc@2026-11-04','Cy','5','8',1,0);
INSERT INTO "roster_places" VALUES(1,6,'jix5luyc@2026-11-05','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(1,7,'jix5luyc@2026-11-05','Cy','5','8',1,0);
INSERT INTO "roster_places" VALUES(1,8,'jix5luyc@2026-11-06','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(1,9,'jix5luyc@2026-11-06','Cy','5','8',1,0);
INSERT INTO "roster_places" VALUES(1,10,'jlhzt3dc@2026-11-06','Ada','5','6',0,0);
INSERT INTO "roster_places" VALUES(1,11,'jlhzt3dc@2026-11-06','Cy','5','6',1,0);
INSERT INTO "roster_places" VALUES(1,12,'je3vptgm@2026-11-06','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(1,13,'je3vptgm@2026-11-06','Cy','5','8',1,0);
INSERT INTO "roster_places" VALUES(2,0,'jix5luyc@2026-11-09','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(2,1,'jix5luyc@2026-11-09','Cyd','5','8',1,0);
INSERT INTO "roster_places" VALUES(2,2,'jix5luyc@2026-11-10','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(2,3,'jix5luyc@2026-11-10','Cyd','5','8',1,0);
INSERT INTO "roster_places" VALUES(2,4,'jix5luyc@2026-11-11','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(2,5,'jix5luyc@2026-11-11','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(2,6,'jix5luyc@2026-11-12','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(2,7,'jix5luyc@2026-11-12','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(2,8,'jix5luyc@2026-11-13','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(2,9,'jix5luyc@2026-11-13','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(2,10,'jlhzt3dc@2026-11-13','Ada','5','6',0,0);
INSERT INTO "roster_places" VALUES(2,11,'jlhzt3dc@2026-11-13','Cyd','5','6',1,0);
INSERT INTO "roster_places" VALUES(2,12,'je3vptgm@2026-11-13','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(2,13,'je3vptgm@2026-11-13','Cyd','5','8',1,0);
INSERT INTO "roster_places" VALUES(3,0,'jix5luyc@2026-11-09','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(3,1,'jix5luyc@2026-11-09','Cyd','5','8',1,0);
INSERT INTO "roster_places" VALUES(3,2,'jix5luyc@2026-11-10','Cyd','5','8',1,0);
INSERT INTO "roster_places" VALUES(3,3,'jix5luyc@2026-11-11','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(3,4,'jix5luyc@2026-11-11','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(3,5,'jix5luyc@2026-11-12','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(3,6,'jix5luyc@2026-11-12','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(3,7,'jix5luyc@2026-11-13','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(3,8,'jix5luyc@2026-11-13','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(3,9,'jlhzt3dc@2026-11-13','Ada','5','6',0,0);
INSERT INTO "roster_places" VALUES(3,10,'jlhzt3dc@2026-11-13','Cyd','5','6',1,0);
INSERT INTO "roster_places" VALUES(3,11,'je3vptgm@2026-11-13','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(3,12,'je3vptgm@2026-11-13','Cyd','5','8',1,0);
INSERT INTO "roster_places" VALUES(4,0,'jix5luyc@2026-11-16','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(4,1,'jix5luyc@2026-11-16','Bo','5','8',1,0);
INSERT INTO "roster_places" VALUES(4,2,'jix5luyc@2026-11-17','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(4,3,'jix5luyc@2026-11-17','Di','5','8',1,0);
INSERT INTO "roster_places" VALUES(4,4,'jix5luyc@2026-11-18','Bo','5','8',0,0);
INSERT INTO "roster_places" VALUES(4,5,'jix5luyc@2026-11-18','Di','5','8',1,0);
INSERT INTO "roster_places" VALUES(4,6,'jix5luyc@2026-11-19','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(4,7,'jix5luyc@2026-11-19','Di','5','8',1,0);
INSERT INTO "roster_places" VALUES(4,8,'jix5luyc@2026-11-20','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(4,9,'jix5luyc@2026-11-20','Di','5','8',1,0);
INSERT INTO "roster_places" VALUES(4,10,'jlhzt3dc@2026-11-20','Ada','5','6',0,0);
INSERT INTO "roster_places" VALUES(4,11,'jlhzt3dc@2026-11-20','Di','5','6',1,0);
INSERT INTO "roster_places" VALUES(4,12,'je3vptgm@2026-11-20','Ada','5','8',0,0);
INSERT INTO "roster_places" VALUES(4,13,'je3vptgm@2026-11-20','Di','5','8',1,0);
CREATE TABLE roster_shifts (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	job TEXT NOT NULL, 
	name TEXT NOT NULL, 
	day TEXT NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	skills TEXT NOT NULL, 
	location TEXT NOT NULL, 
	people INTEGER NOT NULL, 
	priority INTEGER NOT NULL, tags TEXT DEFAULT '[]' NOT NULL, min_people INTEGER, max_people INTEGER, break_minutes INTEGER DEFAULT '0' NOT NULL, optional BOOLEAN DEFAULT '0' NOT NULL, note TEXT DEFAULT '' NOT NULL, full_end TEXT, 
	CONSTRAINT pk_roster_shifts PRIMARY KEY (roster, "key"), 
	CONSTRAINT fk_roster_shifts_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_shifts" VALUES(1,0,'jix5luyc@2026-11-02','jix5luyc','Day','2026-11-02','2026-11-02 08:00:00+00:00','2026-11-02 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(1,1,'jix5luyc@2026-11-03','jix5luyc','Day','2026-11-03','2026-11-03 08:00:00+00:00','2026-11-03 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(1,2,'jix5luyc@2026-11-04','jix5luyc','Day','2026-11-04','2026-11-04 08:00:00+00:00','2026-11-04 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(1,3,'jix5luyc@2026-11-05','jix5luyc','Day','2026-11-05','2026-11-05 08:00:00+00:00','2026-11-05 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(1,4,'jix5luyc@2026-11-06','jix5luyc','Day','2026-11-06','2026-11-06 08:00:00+00:00','2026-11-06 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(1,5,'jlhzt3dc@2026-11-06','jlhzt3dc','Evening','2026-11-06','2026-11-06 16:00:00+00:00','2026-11-06 22:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(1,6,'je3vptgm@2026-11-06','je3vptgm','Night','2026-11-06','2026-11-06 22:00:00+00:00','2026-11-07 06:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(2,0,'jix5luyc@2026-11-09','jix5luyc','Day','2026-11-09','2026-11-09 08:00:00+00:00','2026-11-09 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(2,1,'jix5luyc@2026-11-10','jix5luyc','Day','2026-11-10','2026-11-10 08:00:00+00:00','2026-11-10 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(2,2,'jix5luyc@2026-11-11','jix5luyc','Day','2026-11-11','2026-11-11 08:00:00+00:00','2026-11-11 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(2,3,'jix5luyc@2026-11-12','jix5luyc','Day','2026-11-12','2026-11-12 08:00:00+00:00','2026-11-12 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(2,4,'jix5luyc@2026-11-13','jix5luyc','Day','2026-11-13','2026-11-13 08:00:00+00:00','2026-11-13 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(2,5,'jlhzt3dc@2026-11-13','jlhzt3dc','Evening','2026-11-13','2026-11-13 16:00:00+00:00','2026-11-13 22:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(2,6,'je3vptgm@2026-11-13','je3vptgm','Night','2026-11-13','2026-11-13 22:00:00+00:00','2026-11-14 06:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(3,0,'jix5luyc@2026-11-10','jix5luyc','Day','2026-11-10','2026-11-10 08:00:00+00:00','2026-11-10 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(3,1,'jix5luyc@2026-11-09','jix5luyc','Day','2026-11-09','2026-11-09 08:00:00+00:00','2026-11-09 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(3,2,'jix5luyc@2026-11-11','jix5luyc','Day','2026-11-11','2026-11-11 08:00:00+00:00','2026-11-11 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(3,3,'jix5luyc@2026-11-12','jix5luyc','Day','2026-11-12','2026-11-12 08:00:00+00:00','2026-11-12 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(3,4,'jix5luyc@2026-11-13','jix5luyc','Day','2026-11-13','2026-11-13 08:00:00+00:00','2026-11-13 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(3,5,'jlhzt3dc@2026-11-13','jlhzt3dc','Evening','2026-11-13','2026-11-13 16:00:00+00:00','2026-11-13 22:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(3,6,'je3vptgm@2026-11-13','je3vptgm','Night','2026-11-13','2026-11-13 22:00:00+00:00','2026-11-14 06:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,0,'jgj66rye','jgj66rye','Audit','2026-11-19','2026-11-19 08:00:00+00:00','2026-11-19 11:00:00+00:00','["auditor"]','',1,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,1,'jix5luyc@2026-11-16','jix5luyc','Day','2026-11-16','2026-11-16 08:00:00+00:00','2026-11-16 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,2,'jix5luyc@2026-11-17','jix5luyc','Day','2026-11-17','2026-11-17 08:00:00+00:00','2026-11-17 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,3,'jix5luyc@2026-11-18','jix5luyc','Day','2026-11-18','2026-11-18 08:00:00+00:00','2026-11-18 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,4,'jix5luyc@2026-11-19','jix5luyc','Day','2026-11-19','2026-11-19 08:00:00+00:00','2026-11-19 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,5,'jix5luyc@2026-11-20','jix5luyc','Day','2026-11-20','2026-11-20 08:00:00+00:00','2026-11-20 16:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,6,'jlhzt3dc@2026-11-20','jlhzt3dc','Evening','2026-11-20','2026-11-20 16:00:00+00:00','2026-11-20 22:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
INSERT INTO "roster_shifts" VALUES(4,7,'je3vptgm@2026-11-20','je3vptgm','Night','2026-11-20','2026-11-20 22:00:00+00:00','2026-11-21 06:00:00+00:00','[]','',2,1,'[]',NULL,NULL,0,0,'',NULL);
CREATE TABLE rosters (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	first_day TEXT NOT NULL, 
	last_day TEXT NOT NULL, 
	state TEXT NOT NULL, 
	status TEXT NOT NULL, 
	value TEXT NOT NULL, 
	bound TEXT NOT NULL, 
	solver TEXT NOT NULL, 
	seed TEXT NOT NULL, 
	settings TEXT NOT NULL, 
	notes TEXT NOT NULL, 
	fingerprint TEXT NOT NULL, 
	created_at TEXT NOT NULL, 
	as_of TEXT, 
	published_at TEXT, 
	open_places INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL, origin TEXT DEFAULT 'solve' NOT NULL, replaces INTEGER, replanned BOOLEAN DEFAULT '0' NOT NULL, dropped TEXT DEFAULT '[]' NOT NULL, 
	CONSTRAINT ck_rosters_period CHECK (first_day <= last_day), 
	CONSTRAINT ck_rosters_state CHECK (state IN ('draft', 'published', 'superseded'))
);
INSERT INTO "rosters" VALUES(1,'2026-11-02','2026-11-06','published','optimal','20','20','cpsat','0','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10", "notice_hours": "0", "country": ""}','["Ada works 22 hours on end from Fri 6 Nov, since no rest between jobs is set. `fairshift config rest_hours 11` sets one."]','','2026-12-31 07:15:36.416861+00:00','2026-10-31 23:00:00+00:00','2026-12-31 07:15:36.456316+00:00',0,1.684,'solve',NULL,0,'[]');
INSERT INTO "rosters" VALUES(2,'2026-11-09','2026-11-15','superseded','optimal','20','20','cpsat','0','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10", "notice_hours": "0", "country": ""}','["Ada works 22 hours on end from Fri 13 Nov, since no rest between jobs is set. `fairshift config rest_hours 11` sets one."]','','2026-12-31 07:15:55.727280+00:00','2026-11-06 23:00:00+00:00','2026-12-31 07:15:55.756581+00:00',0,1.217,'solve',NULL,0,'[]');
INSERT INTO "rosters" VALUES(3,'2026-11-09','2026-11-15','published','feasible','20','20','hand','0','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10", "notice_hours": "0", "country": ""}','[]','','2026-12-31 07:15:59.189000+00:00','2026-11-13 23:00:00+00:00','2026-12-31 07:15:59.189000+00:00',1,0.0,'hand',2,0,'[["Bo", "jix5luyc@2026-11-10"]]');
INSERT INTO "rosters" VALUES(4,'2026-11-16','2026-11-22','published','optimal','15','15','cpsat','0','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10", "notice_hours": "0", "country": ""}','["Ada works 22 hours on end from Fri 20 Nov, since no rest between jobs is set. `fairshift config rest_hours 11` sets one.", "Bo is worst off for the third roster running. With `fairshift config carry_over 4`, whoever had the worse weeks goes first."]','1c0259af68a723ac31b29d08d877bb3331662e5b4b114325ddd38d71d1d1b0d4','2026-12-31 07:16:13.767202+00:00','2026-11-15 23:00:00+00:00','2026-12-31 07:16:13.819812+00:00',1,1.554,'run',NULL,0,'[]');
CREATE TABLE rules (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	rule TEXT NOT NULL, 
	who TEXT NOT NULL, 
	jobs TEXT NOT NULL, 
	days TEXT NOT NULL, 
	unit TEXT NOT NULL, 
	per TEXT NOT NULL, 
	other TEXT NOT NULL, 
	note TEXT NOT NULL, 
	min TEXT, 
	max TEXT, 
	strength TEXT, 
	first_day TEXT, 
	last_day TEXT, 
	CONSTRAINT uq_rules_id UNIQUE (id)
);
CREATE TABLE runs (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	started_at TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	exit_code INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL
);
INSERT INTO "runs" VALUES(1,'2026-12-31 07:16:12.007472+00:00','Published 2026-11-16 to 2026-11-22 as roster 4, with 1 place open.',3,1.86);
CREATE INDEX ix_leave_employee_row ON leave (employee_row);
CREATE INDEX ix_ratings_employee_row ON ratings (employee_row);
CREATE INDEX ix_pins_employee_row ON pins (employee_row);
CREATE TRIGGER one_published_roster_a_day_insert BEFORE insert ON rosters
WHEN NEW.state = 'published' AND EXISTS (
    SELECT 1 FROM rosters
    WHERE state = 'published' AND number != NEW.number
      AND first_day <= NEW.last_day AND last_day >= NEW.first_day
)
BEGIN SELECT RAISE(ABORT, 'a day can have only one published roster'); END;
CREATE TRIGGER one_published_roster_a_day_update BEFORE update ON rosters
WHEN NEW.state = 'published' AND EXISTS (
    SELECT 1 FROM rosters
    WHERE state = 'published' AND number != NEW.number
      AND first_day <= NEW.last_day AND last_day >= NEW.first_day
)
BEGIN SELECT RAISE(ABORT, 'a day can have only one published roster'); END;
CREATE INDEX ix_roster_places_roster_employee ON roster_places (roster, employee);
CREATE INDEX ix_availability_employee_row ON availability (employee_row);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('employees',4);
INSERT INTO "sqlite_sequence" VALUES('jobs',4);
INSERT INTO "sqlite_sequence" VALUES('rosters',4);
INSERT INTO "sqlite_sequence" VALUES('pins',3);
INSERT INTO "sqlite_sequence" VALUES('runs',1);
COMMIT;
